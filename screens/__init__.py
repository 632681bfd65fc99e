"""What people see: a folder for each job, and the shapes that they share."""
