//! The module that is compiled with a submission, to read calls and write their results.
//!
//! Each type of the interface has a marker type, and `Read<Marker>` and `Write<Marker>` say which
//! of Rust's types can stand for it. The driver implements them for the file's enums and structs.

use plkit_term::{Constructor, Function, Guise, Interface, Shape, Type, Written};

use super::entry::{self, Entry, Fit};
use super::notation::{self, Spelling, angled, list};
use super::outline::{Data, Outline};
use super::ty::Ty;

/// A type variable's strings can be copied, so that a solution may ask for `Copy`.
const GENERIC: Spelling = Spelling { string: "&'static str", ..Spelling::PLAIN };

/// What a line of the driver relies on, and so what is wrong if it does not compile.
#[derive(Clone)]
pub(super) struct Reliance {
    /// The index of the function that the line serves.
    pub(super) function: usize,
    /// The sentence on a type that it needs; otherwise it calls the function.
    pub(super) need: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Read,
    Write,
    /// Only the marker is needed.
    Skip,
}

pub(super) struct Driver<'a> {
    interface: &'a Interface,
    outline: &'a Outline,
    lines: Vec<(String, Option<Reliance>)>,
    /// The declared types in order of first use, with a function that uses each.
    wanted: Vec<(Direction, Type, usize)>,
    /// The function on whose behalf code is being written.
    function: usize,
}

impl<'a> Driver<'a> {
    /// The driver that calls each function by its entry, unless the file lacks a type for that.
    pub(super) fn new(
        interface: &'a Interface,
        outline: &'a Outline,
        entries: &[Entry],
    ) -> Result<Driver<'a>, Reliance> {
        let (lines, wanted) = Default::default();
        let mut driver = Driver { interface, outline, lines, wanted, function: 0 };
        driver.line("use super::*; use crate::plkit::{Fails as _, Returns as _};".to_owned());
        for (index, (function, entry)) in interface.functions().iter().zip(entries).enumerate() {
            driver.function = index;
            driver.entry(function, entry);
        }
        let calls = list(0..entries.len(), |index| format!("plkit_call_{index}"));
        driver.line(format!(
            "#[unsafe(export_name = \"main\")] extern \"C\" fn plkit_main() -> i32 {{ plkit::run(&[{calls}]) }}"
        ));
        let mut done = 0;
        while let Some((direction, ty, function)) = driver.wanted.get(done).cloned() {
            driver.function = function;
            match (direction, interface.guise(&ty)) {
                (Direction::Skip, _) => driver.declare(done, &ty),
                (_, Some(Guise::Function { .. })) => driver.stored_function(&ty),
                _ => driver.convert(direction, &ty)?,
            }
            done += 1;
        }
        Ok(driver)
    }

    pub(super) fn text(&self) -> String {
        self.lines.iter().flat_map(|(line, _)| [line, "\n"]).collect()
    }

    pub(super) fn reliance(&self, line: usize) -> Option<Reliance> {
        self.lines.get(line.checked_sub(1)?)?.1.clone()
    }

    fn line(&mut self, text: String) {
        self.lines.push((text, None));
    }

    fn relying_line(&mut self, text: String, need: Option<String>) {
        self.lines.push((text, Some(Reliance { function: self.function, need })));
    }

    fn entry(&mut self, function: &Function, entry: &Entry) {
        let mut reads = vec![String::new(); function.parameters.len()];
        let call = entry.call(&mut |index, taken| {
            let (read, argument) = self.parameter(index, &function.parameters[index].1, taken);
            reads[index] = read;
            argument
        });
        let (mut returned, mut result) = (&entry.result, &function.result);
        let is_option = matches!(self.interface.guise(result), Some(Guise::Option(_)));
        let mut or_raise = "";
        match returned.head() {
            Some(("Result", [value, ..])) => returned = value,
            Some(("Option", [value])) if !is_option => {
                (returned, or_raise) = (value, ".ok_or(\"None\")")
            }
            _ => {}
        }
        // Where ML returns a new memory, Rust may change one in place and return the value alone.
        if let (Shape::Tuple([value, Type::Opaque]), Ty::Path(..)) =
            (self.interface.shape(result), returned)
        {
            result = value;
        }
        let (index, reads, marker) =
            (self.function, reads.concat(), self.marker(Direction::Write, result));
        let text = format!(
            "fn plkit_call_{index}(plkit_in: &mut plkit::Cursor) -> plkit::Bytes {{ {reads}\
             plkit::bytes::<{marker}, _>(&plkit::Returned::new({call}{or_raise}).settle()) }}"
        );
        self.relying_line(text, None);
    }

    /// The statement that reads an argument, and the expression that passes it.
    fn parameter(&mut self, index: usize, ty: &Type, taken: &Ty) -> (String, String) {
        if let Some(Guise::Function { parameters, result }) = self.interface.guise(ty) {
            // The closure captures nothing, so that it can also be a plain `fn`.
            let read =
                format!("plkit::store({index}, {}); ", self.read_function(parameters, result));
            let closure = self.closure(&format!("plkit::stored({index})"), ty, taken.peeled());
            return (read, super::literal::wrapped(taken, closure));
        }
        let (sign, content) = match taken {
            Ty::Reference(sign, content) => (*sign, &**content),
            _ => ("", taken),
        };
        let owned = match content {
            Ty::Slice(element) => &Ty::Path("::std::vec::Vec".into(), vec![(**element).clone()]),
            Ty::Path(name, _) if name == "str" => {
                &Ty::Path("::std::string::String".into(), Vec::new())
            }
            _ => content,
        };
        let (owned, read) = (annotation(owned, &self.interface.written(ty)), self.read(ty));
        (format!("let mut plkit_{index}: {owned} = {read}; "), format!("{sign}plkit_{index}"))
    }

    fn read_function(&mut self, parameters: &[Type], result: &Type) -> String {
        let places = self.interface.integer_places(parameters);
        let mut leaves = Vec::new();
        for (index, ty) in parameters.iter().enumerate() {
            match self.interface.shape(ty) {
                Shape::Tuple(parts) => {
                    leaves.extend((0..).map(|part| (index, Some(part))).zip(parts))
                }
                _ => leaves.push(((index, None), ty)),
            }
        }
        let leaves =
            list(leaves, |(place, ty)| format!("({}, {})", places.contains(&place), self.skip(ty)));
        format!("plkit::Function::read(plkit_in, &[{leaves}], {})", self.skip(result))
    }

    /// A closure of the type `taken` that applies `function`, whose type is `ty`.
    fn closure(&mut self, function: &str, ty: &Type, taken: &Ty) -> String {
        let (Some(Guise::Function { parameters, result }), Ty::Function(takes, gives)) =
            (self.interface.guise(ty), taken)
        else {
            return "plkit::Opaque".to_owned();
        };
        let types = entry::regroup(self.interface, parameters, takes.len());
        let types = types.unwrap_or_else(|| parameters.clone());
        let typed = list(types.iter().zip(takes).enumerate(), |(index, (ty, taken))| {
            format!("plkit_x{index}: {}", annotation(taken, &self.interface.written(ty)))
        });
        let key = list(types.iter().enumerate(), |(index, ty)| {
            format!("plkit::bytes::<{}, _>(&plkit_x{index})", self.marker(Direction::Write, ty))
        });
        let gives = annotation(gives, &self.interface.written(result));
        let marker = self.marker(Direction::Read, result);
        format!("move |{typed}| -> {gives} {{ {function}.apply::<{marker}, _>(&[{key}]) }}")
    }

    /// Reads a function that is within another value, at the type that the starter gives it.
    fn stored_function(&mut self, ty: &Type) {
        let Some(Guise::Function { parameters, result }) = self.interface.guise(ty) else { return };
        let bound = Spelling::PLAIN.function(&self.interface.written(ty));
        let taken =
            Outline::of(&format!("fn f(f: impl {bound}) {{}}")).functions.remove(0).parameters;
        let (read, marker) =
            (self.read_function(parameters, result), self.marker(Direction::Skip, ty));
        let closure = self.closure("plkit_function", ty, &taken[0]);
        for pointer in ["::std::rc::Rc", "::std::boxed::Box"] {
            let text = format!(
                "impl plkit::Read<{marker}> for {pointer}<dyn {bound}> {{ \
                 fn read(plkit_in: &mut plkit::Cursor) -> Self {{ \
                 let plkit_function = {read}; {pointer}::new({closure}) }} }}"
            );
            self.relying_line(text, None);
        }
    }

    /// Declares the marker of the type at this index among the wanted.
    fn declare(&mut self, index: usize, ty: &Type) {
        let Shape::Variant(_, constructors) = self.interface.shape(ty) else { return };
        let cases = list(constructors, |case| self.skip(&nested(&case.arguments)));
        self.line(format!(
            "struct Plkit{index}; impl plkit::Seen for Plkit{index} {{}} \
             impl plkit::Marker for Plkit{index} {{ \
             fn skip(plkit_in: &mut plkit::Cursor) {{ plkit_in.skip_one_of(&[{cases}]) }} }}"
        ));
    }

    /// Implements `Read` or `Write` for the file's counterpart of a variant or record.
    fn convert(&mut self, direction: Direction, ty: &Type) -> Result<(), Reliance> {
        let Shape::Variant(_, constructors) = self.interface.shape(ty) else { return Ok(()) };
        let unmet = |driver: &Self, case| Reliance {
            function: driver.function,
            need: Some(driver.need(ty, case)),
        };
        let data = entry::counterpart(self.interface, self.outline, ty);
        let data = data.ok_or_else(|| unmet(self, &constructors[0]))?;
        let marker = self.marker(Direction::Skip, ty);
        for target in instances(self.interface, data, ty) {
            let opening = match direction {
                Direction::Read => {
                    "fn read(plkit_in: &mut plkit::Cursor) -> Self { match plkit_in.number() {"
                }
                _ => "fn write(&self, plkit_out: &mut plkit::Bytes) { match self {",
            };
            let name = if direction == Direction::Read { "Read" } else { "Write" };
            self.relying_line(
                format!("impl plkit::{name}<{marker}> for {target} {{ {opening}"),
                None,
            );
            for (index, case) in constructors.iter().enumerate() {
                let fit =
                    entry::fit(self.interface, data, ty, case).ok_or_else(|| unmet(self, case))?;
                let arm = self.arm(direction, index, &fit);
                self.relying_line(arm, Some(self.need(ty, case)));
            }
            self.line(match direction {
                Direction::Read => "_ => ::std::unreachable!() } } }".to_owned(),
                _ => "_ => plkit::number(plkit_out, -1) } } }".to_owned(),
            });
        }
        Ok(())
    }

    fn arm(&mut self, direction: Direction, index: usize, Fit { case, fields }: &Fit) -> String {
        if direction == Direction::Read {
            let fields = list(fields, |((name, _), ty)| format!("{name}: {}", self.read(ty)));
            return format!("{index} => {} {{ {fields} }},", case.path);
        }
        let (mut pattern, mut writes) = (String::new(), String::new());
        for (position, ((name, _), ty)) in fields.iter().enumerate() {
            pattern += &format!("{name}: plkit_{position}, ");
            let marker = self.marker(Direction::Write, ty);
            writes += &format!("plkit::Write::<{marker}>::write(plkit_{position}, plkit_out); ");
        }
        format!(
            "{} {{ {pattern}.. }} => {{ plkit::number(plkit_out, {index}); {writes}}}",
            case.path
        )
    }

    /// The sentence for a file in which a constructor is missing or has another type.
    fn need(&self, ty: &Type, constructor: &Constructor) -> String {
        let spell = |ty: &Type| Spelling::PLAIN.owned(&self.interface.written(ty));
        if let Some(Guise::Record(fields)) = self.interface.guise(ty) {
            let fields = list(fields, |(name, ty)| format!("{name}: {}", spell(ty)));
            return format!("The tests need a struct like `{} {{ {fields} }}`.", spell(ty));
        }
        let name = notation::identifier(&self.interface.spelling(constructor.name));
        let case = match list(&constructor.arguments, spell) {
            fields if fields.is_empty() => name,
            fields => format!("{name}({fields})"),
        };
        format!(
            "The enum `{}` must have the variant `{case}`, with `Box` or `Rc` where needed.",
            spell(ty)
        )
    }

    fn read(&mut self, ty: &Type) -> String {
        format!("plkit::Read::<{}>::read(plkit_in)", self.marker(Direction::Read, ty))
    }

    fn skip(&mut self, ty: &Type) -> String {
        format!("<{} as plkit::Marker>::skip", self.marker(Direction::Skip, ty))
    }

    fn marker(&mut self, direction: Direction, ty: &Type) -> String {
        match (self.interface.guise(ty), self.interface.shape(ty)) {
            (Some(Guise::Char), _) => "plkit::Char".to_owned(),
            (Some(Guise::Option(content)), _) => {
                format!("plkit::Maybe<{}>", self.marker(direction, content))
            }
            (_, Shape::Int) => "plkit::Int".to_owned(),
            (_, Shape::Bool) => "plkit::Bool".to_owned(),
            (_, Shape::Str) => "plkit::Str".to_owned(),
            (_, Shape::Opaque) => "plkit::Opaque".to_owned(),
            (_, Shape::List(element)) => {
                format!("plkit::List<{}>", self.marker(direction, element))
            }
            (_, Shape::Tuple(parts)) => {
                format!("({})", list(parts, |it| self.marker(direction, it)))
            }
            (_, Shape::Variant(name, _)) => {
                let index = self.want(Direction::Skip, Type::Named(name));
                self.want(direction, Type::Named(name));
                format!("Plkit{index}")
            }
        }
    }

    fn want(&mut self, direction: Direction, ty: Type) -> usize {
        let known = self.wanted.iter().position(|it| it.0 == direction && it.1 == ty);
        known.unwrap_or_else(|| {
            self.wanted.push((direction, ty, self.function));
            self.wanted.len() - 1
        })
    }
}

/// The types that `data` may have in the place of `ty`: `Tree<String>`, `Tree<&'static str>`.
pub(super) fn instances(interface: &Interface, data: &Data, ty: &Type) -> Vec<String> {
    let Shape::Variant(name, _) = interface.shape(ty) else { return Vec::new() };
    let written = interface.written(&Type::Named(name));
    let instance = |spelling: Spelling| {
        let types = written.parts().into_iter().map(|part| spelling.owned(part));
        let lifetimes = std::iter::repeat_n("'_".to_owned(), data.lifetimes);
        data.path.clone()
            + &angled(list(lifetimes.chain(types.take(data.variables.len())), |it| it))
    };
    let mut instances = vec![instance(Spelling::PLAIN), instance(GENERIC)];
    instances.dedup();
    instances
}

/// Any number of types as nested pairs, which travel just as they do.
fn nested(types: &[Type]) -> Type {
    types.iter().rfold(Type::Tuple(Vec::new()), |rest, ty| Type::Tuple(vec![ty.clone(), rest]))
}

/// The file's type with its variables as they are in a test whose value has the type `written`.
pub(super) fn annotation(ty: &Ty, written: &Written) -> String {
    let part = |(index, ty)| {
        annotation(ty, written.parts().into_iter().nth(index).unwrap_or(&Written::Opaque))
    };
    match (ty, ty.pointer()) {
        (_, Some((path, content))) => format!("{path}<{}>", annotation(content, written)),
        (Ty::Reference(sign, content), _) => format!("{sign}{}", annotation(content, written)),
        (Ty::Variable(_), _) => Spelling { opaque: "_", ..GENERIC }.owned(written),
        (Ty::Path(path, parts), _) => path.clone() + &angled(list(parts.iter().enumerate(), part)),
        (Ty::Slice(element), _) => format!("[{}]", part((0, element))),
        (Ty::Tuple(parts), _) => format!("({})", list(parts.iter().enumerate(), part)),
        (Ty::Function(..) | Ty::Unknown, _) => "_".to_owned(),
    }
}
