"""The union list of serials: the titles, their history, and the runs that each library holds."""
