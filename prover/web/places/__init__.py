"""The screens of the page. Each is at a place, such as `proof/3` or `lesson/sequents/2`."""
