"""What the other folders share: settings, the run folder and errors."""
