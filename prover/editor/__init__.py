"""The language server: scripts and rule files, checked as they are typed."""
