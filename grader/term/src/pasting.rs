//! A line of OCaml or nML that makes some calls and prints the last one's result.
//!
//! The line is for the end of a student's file. Neither language can print any value by itself, so
//! the line brings a printer for the result's type.

use plkit_base::{Name, join};

use crate::{Call, Constructor, Dialect, Guise, Interface, Shape, Type, Way};

/// Defines `feed`, which makes a text the standard input. The system gives the next file that is
/// opened the descriptor that was just closed.
const FEED: &str = "external channel_of : int -> in_channel = \"caml_ml_open_descriptor_in\" \
    let feed text = Stdlib.(let file, out = Filename.open_temp_file \"input\" \"\" in \
    output_string out text; close_out out; close_in (channel_of 0); ignore (open_in file)) ";

impl Dialect {
    /// One expression that makes the calls in order, and has the value of the last.
    pub fn sequence(self, calls: &[String]) -> String {
        let Some((last, earlier @ [_, ..])) = calls.split_last() else { return calls.concat() };
        let unheeded = |call: &String| match self == Dialect::NML {
            true => format!("(ignore ({call}) handle _ => ()); "),
            false => format!("(try ignore ({call}) with _ -> ()); "),
        };
        format!("({}{last})", join(earlier.iter().map(unheeded), ""))
    }

    /// Top-level code that makes each call in its way, with the modules `opened`, and prints the
    /// result or the exception of the last.
    pub fn line_to_paste(
        self,
        interface: &Interface,
        calls: &[(&Way, &Call)],
        opened: &[String],
    ) -> Option<String> {
        let mut feed = "";
        let written = calls.iter().map(|(way, call)| match self.fed_call(interface, way, call) {
            (call, input) if input.is_empty() => call,
            (call, input) => {
                feed = FEED;
                format!("(feed \"{}\\n\"; {call})", input.join("\\n"))
            }
        });
        let expression = self.sequence(&Vec::from_iter(written));
        let result = &interface.function(calls.last()?.1.function)?.1.result;
        let mut printer = Printer { dialect: self, interface, variants: Vec::new() };
        let shown = printer.show(result, "result");
        let functions = printer.functions();
        Some(if self == Dialect::NML {
            let code = format!(
                "val _ = print_endline (let val result = {expression} {functions}in {shown} end \
                 handle _ => \"an exception\")"
            );
            opened.iter().rfold(code, |code, module| format!("local open {module} in {code} end"))
        } else {
            let opening = join(opened.iter().map(|module| format!("let open {module} in ")), "");
            format!(
                ";; {feed}let[@warning \"-a\"] () = {opening}match ({expression} : {}) with \
                 result -> Stdlib.({functions}print_endline ({shown})) \
                 | exception e -> Stdlib.(print_endline (\"exception \" ^ Printexc.to_string e))",
                printer.annotation(result)
            )
        })
    }
}

struct Printer<'a> {
    dialect: Dialect,
    interface: &'a Interface,
    /// The variants that need a function, in the order of their first use.
    variants: Vec<(Name, &'a [Constructor])>,
}

impl<'a> Printer<'a> {
    /// An expression for the text of the value of a variable.
    fn show(&mut self, ty: &'a Type, value: &str) -> String {
        let is_nml = self.dialect == Dialect::NML;
        let arrow = if is_nml { "=>" } else { "->" };
        match (self.interface.guise(ty), self.interface.shape(ty)) {
            (Some(Guise::Char), _) => format!("\"'\" ^ Char.escaped {value} ^ \"'\""),
            (Some(Guise::Option(content)), _) => {
                let some =
                    format!("Some x {arrow} \"Some (\" ^ {} ^ \")\"", self.show(content, "x"));
                self.cases(value, &[some, format!("None {arrow} \"None\"")])
            }
            (Some(Guise::Function { .. }), _) | (_, Shape::Opaque) => "\"_\"".to_owned(),
            (_, Shape::Int) => format!("string_of_int {value}"),
            (_, Shape::Bool) => format!("string_of_bool {value}"),
            (_, Shape::Str) => format!("\"\\\"\" ^ String.escaped {value} ^ \"\\\"\""),
            (_, Shape::Tuple([])) => "\"()\"".to_owned(),
            (_, Shape::Tuple(parts)) => {
                let (pattern, text) = self.tuple(parts);
                self.cases(value, &[format!("{pattern} {arrow} {text}")])
            }
            // A file may have a `List` of its own, and nML has no other name for the library's.
            (_, Shape::List(element)) if is_nml => format!(
                "(let fun items _ [] = \"\" | items before (x :: rest) = before ^ {} ^ items \", \" rest \
                 in \"[\" ^ items \"\" {value} ^ \"]\" end)",
                self.show(element, "x")
            ),
            (_, Shape::List(element)) => format!(
                "\"[\" ^ String.concat \"; \" (List.map (fun x -> {}) {value}) ^ \"]\"",
                self.show(element, "x")
            ),
            (_, Shape::Variant(name, constructors)) => {
                let index = self.index(name, constructors);
                match is_nml {
                    true => format!("show{index} {value}"),
                    false => format!("show{index} ({value} : 't{index})"),
                }
            }
        }
    }

    fn cases(&self, value: &str, cases: &[String]) -> String {
        let (first, second) =
            if self.dialect == Dialect::NML { ("case", "of") } else { ("match", "with") };
        format!("({first} {value} {second} {})", cases.join(" | "))
    }

    /// The pattern `(x0, x1)`, and an expression for its text.
    fn tuple(&mut self, parts: &'a [Type]) -> (String, String) {
        let names: Vec<_> = (0..parts.len()).map(|index| format!("x{index}")).collect();
        let texts = parts.iter().zip(&names).map(|(ty, name)| self.show(ty, name));
        let text = format!("\"(\" ^ {} ^ \")\"", join(texts, " ^ \", \" ^ "));
        (format!("({})", names.join(", ")), text)
    }

    fn index(&mut self, name: Name, constructors: &'a [Constructor]) -> usize {
        self.variants.iter().position(|known| known.0 == name).unwrap_or_else(|| {
            self.variants.push((name, constructors));
            self.variants.len() - 1
        })
    }

    /// The declaration of a function for each variant, if there is one.
    fn functions(&mut self) -> String {
        let (is_nml, mut functions) = (self.dialect == Dialect::NML, Vec::new());
        while let Some(&(name, constructors)) = self.variants.get(functions.len()) {
            let index = functions.len();
            let mut cases: Vec<_> = constructors.iter().map(|it| self.case(name, it)).collect();
            cases.push(format!("_ {} \"<other>\"", if is_nml { "=>" } else { "->" }));
            let parameter = if is_nml { "v".to_owned() } else { format!("(v : 't{index})") };
            functions.push(format!("show{index} {parameter} = {}", self.cases("v", &cases)));
        }
        match (functions.join(" and "), is_nml) {
            (all, _) if all.is_empty() => all,
            (all, true) => format!("fun {all} "),
            (all, false) => format!("let rec {all} in "),
        }
    }

    fn case(&mut self, ty: Name, constructor: &'a Constructor) -> String {
        let is_nml = self.dialect == Dialect::NML;
        let (name, arrow) =
            (self.interface.spelling(constructor.name), if is_nml { "=>" } else { "->" });
        if let Some(Guise::Record(fields)) = self.interface.guise(&Type::Named(ty)) {
            let separator = if is_nml { ", " } else { "; " };
            let fields = Vec::from_iter(fields.iter().zip(&constructor.arguments).enumerate());
            let pattern = join(
                fields.iter().map(|(at, ((label, _), _))| format!("{label} = x{at}")),
                separator,
            );
            let texts = fields.into_iter().map(|(at, ((label, _), ty))| {
                format!("\"{label} = \" ^ {}", self.show(ty, &format!("x{at}")))
            });
            let text = join(texts, &format!(" ^ \"{separator}\" ^ "));
            return format!("{{{pattern}}} {arrow} \"{{\" ^ {text} ^ \"}}\"");
        }
        let (pattern, text) = match &constructor.arguments[..] {
            [] => return format!("{name} {arrow} \"{name}\""),
            [only] if matches!(self.interface.shape(only), Shape::Opaque) => {
                ("_".into(), "\"_\"".into())
            }
            [only] => match self.interface.shape(only) {
                Shape::Tuple(parts @ [_, ..]) => self.tuple(parts),
                Shape::Variant(..) => self.tuple(&constructor.arguments),
                _ => ("x".to_owned(), self.show(only, "x")),
            },
            several => self.tuple(several),
        };
        format!("{name} {pattern} {arrow} \"{name} \" ^ {text}")
    }

    /// The type, with a variable for each variant. The call fills those in, so that OCaml finds the
    /// right constructors whatever the file calls its types, and wherever it declares them.
    fn annotation(&mut self, ty: &'a Type) -> String {
        match (self.interface.guise(ty), self.interface.shape(ty)) {
            (Some(Guise::Option(content)), _) => {
                format!("{} Stdlib.Option.t", self.annotation(content))
            }
            (Some(Guise::Char | Guise::Function { .. }), _) => "_".to_owned(),
            (_, Shape::Variant(name, constructors)) => {
                format!("'t{}", self.index(name, constructors))
            }
            (_, Shape::List(element)) => format!("{} Stdlib.List.t", self.annotation(element)),
            (_, Shape::Tuple(parts @ [_, ..])) => {
                format!("({})", join(parts.iter().map(|part| self.annotation(part)), " * "))
            }
            _ => "_".to_owned(),
        }
    }
}
