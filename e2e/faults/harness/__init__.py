"""What the scenarios share: processes, clients, load and checks."""
