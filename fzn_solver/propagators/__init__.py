"""One constraint a file: its filter and its reasons side by side."""
