"""Analysis of adhesively bonded joints."""
