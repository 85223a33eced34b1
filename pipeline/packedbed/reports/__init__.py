"""One subpackage a report, all of one shape, and the stages that run them."""
