//! A line of Rust that makes some calls and prints the last one's result, for the end of a file.

use plkit_term::{Guise, Interface, Shape, Type};

use super::entry::{self, Entry};
use super::outline::{Outline, last_word};
use super::ty::Ty;

/// One expression that makes the calls in order, and has the value of the last.
pub(super) fn sequence(calls: &[String]) -> String {
    let Some((last, earlier @ [_, ..])) = calls.split_last() else { return calls.concat() };
    let unheeded =
        earlier.iter().map(|call| format!("_ = std::panic::catch_unwind(|| _ = {call}); "));
    format!("{{ {}{last} }}", unheeded.collect::<String>())
}

/// A `main` that prints the value of an expression, or a test if the file has a `main` already.
pub(super) fn line(
    (interface, outline): (&Interface, &Outline),
    entry: &Entry,
    expression: &str,
    result: &Type,
) -> String {
    let mut printer = Printer { interface, outline, variants: Vec::new() };
    let shown = printer.returned(result, &entry.result);
    let body = format!(
        "{}_ = std::panic::catch_unwind(|| match &{expression} {{ x => std::println!(\"{{}}\", {shown}) }});",
        printer.functions()
    );
    match outline.functions.iter().any(|function| function.path == "main") {
        true => format!(
            "#[test] fn pasted() {{ {body} }} // Build with `rustc --test`, and run with `--nocapture`."
        ),
        false => format!("fn main() {{ {body} }}"),
    }
}

/// Writes code that prints a value, since a student's types need not have `Debug`.
struct Printer<'a> {
    interface: &'a Interface,
    outline: &'a Outline,
    /// The types that need a function, in the order of their first use.
    variants: Vec<Type>,
}

impl Printer<'_> {
    /// As [`Printer::show`], for what a function returns. It may stand for an exception.
    fn returned(&mut self, ty: &Type, taken: &Ty) -> String {
        let is_option = matches!(self.interface.guise(ty), Some(Guise::Option(_)));
        let (case, value) = match taken.head() {
            Some(("Result", [value, ..])) => ("Ok", value),
            Some(("Option", [value])) if !is_option => ("Some", value),
            _ => return self.show(ty, taken),
        };
        let shown = self.show(ty, value);
        format!("match x {{ {case}(x) => {shown}, _ => \"an error\".to_string() }}")
    }

    /// An expression for the text of `x`, which is a reference to a value of the type `taken`.
    fn show(&mut self, ty: &Type, taken: &Ty) -> String {
        let content = taken.peeled();
        match (self.interface.guise(ty), self.interface.shape(ty)) {
            (Some(Guise::Function { .. }), _) | (_, Shape::Opaque) => {
                "\"_\".to_string()".to_owned()
            }
            (Some(Guise::Option(inner)), _) => format!(
                "x.iter().next().map_or(\"None\".to_string(), |x| std::format!(\"Some({{}})\", {}))",
                self.show(inner, content.part(0))
            ),
            (Some(Guise::Char), _)
            | (_, Shape::Int | Shape::Bool | Shape::Str | Shape::Tuple([])) => {
                "std::format!(\"{x:?}\")".to_owned()
            }
            (_, Shape::List(element)) => format!(
                "std::format!(\"[{{}}]\", x.iter().map(|x| {}).collect::<Vec<_>>().join(\", \"))",
                self.show(element, content.part(0))
            ),
            // Where ML returns a new memory, Rust may return the value alone.
            (_, Shape::Tuple([value, Type::Opaque])) if matches!(content, Ty::Path(..)) => {
                self.show(value, taken)
            }
            (_, Shape::Tuple(parts)) => {
                let parts = parts.iter().enumerate();
                self.parts("", parts.map(|(at, ty)| (format!("&x.{at}"), ty, content.part(at))))
            }
            (_, Shape::Variant(name, _)) => {
                let known = self.variants.iter().position(|known| *known == Type::Named(name));
                self.variants.extend(known.is_none().then_some(Type::Named(name)));
                format!("show{}(x)", known.unwrap_or(self.variants.len() - 1))
            }
        }
    }

    /// An expression for the text `head(a, b)`, given a reference to each part and its types.
    fn parts<'t>(
        &mut self,
        head: &str,
        parts: impl Iterator<Item = (String, &'t Type, &'t Ty)>,
    ) -> String {
        let texts = parts
            .map(|(part, ty, taken)| format!("{{ let x = {part}; {} }}", self.show(ty, taken)));
        match plkit_base::join(texts, ", ") {
            texts if texts.is_empty() => format!("\"{head}\".to_string()"),
            texts => format!("std::format!(\"{head}({{}})\", [{texts}].join(\", \"))"),
        }
    }

    /// A function for each variant and record.
    fn functions(&mut self) -> String {
        let (mut text, mut index) = (String::new(), 0);
        while let Some(ty) = self.variants.get(index).cloned() {
            text += &self.function(index, &ty).unwrap_or_default();
            index += 1;
        }
        text
    }

    fn function(&mut self, index: usize, ty: &Type) -> Option<String> {
        let (interface, outline) = (self.interface, self.outline);
        let Shape::Variant(_, constructors) = interface.shape(ty) else { return None };
        let data = entry::counterpart(interface, outline, ty)?;
        let mut arms = String::new();
        for fit in constructors.iter().filter_map(|it| entry::fit(interface, data, ty, it)) {
            let fields = || fit.fields.iter().enumerate();
            let pattern: String =
                fields().map(|(at, ((name, _), _))| format!("{name}: x{at}, ")).collect();
            let parts = fields().map(|(at, ((_, taken), ty))| (format!("x{at}"), ty, taken));
            let text = self.parts(last_word(&fit.case.path), parts);
            arms += &format!("{} {{ {pattern}.. }} => {text}, ", fit.case.path);
        }
        let instance = super::driver::instances(interface, data, ty).pop()?;
        Some(format!(
            "#[allow(warnings)] fn show{index}(x: &{instance}) -> String {{ match x {{ {arms}_ => \"<other>\".to_string() }} }} "
        ))
    }
}
