"""The paper's studies. Each is a pure function of a `Subject`, and returns tables and charts."""
