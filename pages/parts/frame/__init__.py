"""What surrounds every page: navigation, sidebar and the open workspace."""
