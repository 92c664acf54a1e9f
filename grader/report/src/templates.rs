//! The templates, and the one place where values are turned into markup.

use std::sync::LazyLock;

use minijinja::{AutoEscape, Environment, Value, escape_formatter};
use plkit_base::printable;

const TEMPLATES: [(&str, &str); 6] = [
    ("prose.html", include_str!("../templates/prose.html")),
    ("page.html", include_str!("../templates/page.html")),
    ("style.css", include_str!("../templates/style.css")),
    ("class.html", include_str!("../templates/class.html")),
    ("student.html", include_str!("../templates/student.html")),
    ("junit.xml", include_str!("../templates/junit.xml")),
];

static ENVIRONMENT: LazyLock<Environment> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(|output, state, value| match value.as_str() {
        // XML allows neither control characters nor these two, even as references.
        Some(text) if !value.is_safe() => escape_formatter(
            output,
            state,
            &printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").into(),
        ),
        _ => escape_formatter(output, state, value),
    });
    // Our sentences set code between backticks.
    environment
        .add_filter("pieces", |text: &str| text.split('`').map(str::to_owned).collect::<Vec<_>>());
    for (name, text) in TEMPLATES {
        environment.add_template(name, text).expect("our templates are well formed");
    }
    environment
});

pub(crate) fn render(name: &str, context: Value) -> String {
    let template = ENVIRONMENT.get_template(name);
    template.and_then(|template| template.render(context)).expect("our templates fit their data")
}
