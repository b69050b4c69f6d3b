"""A seeded run of mixed tickets under kills and outages, and a checker of the delivery guarantees."""
