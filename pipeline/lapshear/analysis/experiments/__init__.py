"""What levels show together: acceptance, comparisons, retention under conditions, and effects."""
