"""Bringing a new document into a workspace: its folder, a draft profile, and a first account."""
