//! nML: load a program, run it, and call its functions.
