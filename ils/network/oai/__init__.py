"""OAI-PMH 2.0: being harvested, and harvesting others."""
