//! A test generator and bug finder for Prolog.
