"""What OCCT will drop or change."""
