"""Telling the keeper: `outbox` records what is to be told, `addresses` sends it, and `messenger` joins the two."""
