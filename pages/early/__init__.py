"""What a run can do while the library is still loading. Nothing here may import it."""
