"""The parts of a campaign's page: for each, what its template shows."""
