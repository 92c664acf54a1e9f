//! Rabbit: check an analysis, translate it to nML, and run it.
