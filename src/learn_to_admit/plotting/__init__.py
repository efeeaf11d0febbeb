"""Pictures and pages, drawn from tables. Nothing here simulates."""
