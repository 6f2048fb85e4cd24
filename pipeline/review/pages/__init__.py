"""What each page of the workbench shows, given a snapshot and the request's parameters."""
