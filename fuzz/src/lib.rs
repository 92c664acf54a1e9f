//! Fuzz targets. Each takes any bytes, and panics only if plkit is at fault.

mod grading;
mod languages;

/// A target's name, and its function.
pub type Target = (&'static str, fn(&[u8]));

/// Every target.
pub const TARGETS: [Target; 12] = [
    ("book", languages::book),
    ("lambda", languages::lambda),
    ("logic", languages::logic),
    ("k", languages::k),
    ("sm5", languages::sm5),
    ("m", languages::m),
    ("nml", languages::nml),
    ("rabbit", languages::rabbit),
    ("specification", grading::specification),
    ("download", grading::download),
    ("answer", grading::answer),
    ("solution", grading::solution),
];
