"""How people write a number, a date, a time or a seeing. Readers test columns with it, and checks read cells."""
