"""Work off the main thread: progress, cancelling and whole-survey runs."""
