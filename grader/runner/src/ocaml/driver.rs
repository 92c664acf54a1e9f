//! The OCaml code that is appended to a submission, to read calls and write their results.
//!
//! It never names one of the submission's types. Each declared type is a type variable, which
//! the entry point's own type fills in before any constructor is met. So the compiler picks the
//! right `Int` even where a later type has one too, and whatever the types are called.

use plkit_base::{Name, join};
use plkit_term::{Constructor, Function, Guise, Interface, Shape, Type, Way};

/// The file name under which the compiler reports the driver's lines.
pub(super) const FILE: &str = "plkit-driver";
const SUPPORT: &str = "Plkit_support";

/// What a line of the driver relies on, and so what is wrong if it does not compile.
#[derive(Clone, Copy)]
pub(super) struct Reliance<'a> {
    /// The index of the function that the line serves.
    pub(super) function: usize,
    /// The type and the constructor that the line uses; otherwise it calls the function.
    pub(super) constructor: Option<(Name, &'a Constructor)>,
}

pub(super) struct Driver<'a> {
    interface: &'a Interface,
    lines: Vec<(String, Option<Reliance<'a>>)>,
    /// The variants that need a reader or writer, in order of first use, with a function that does.
    wanted: Vec<(Direction, Name, &'a [Constructor], usize)>,
    /// The function on whose behalf code is being written.
    function: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Read,
    Write,
}

impl<'a> Driver<'a> {
    /// The driver that calls each function in the way given for it, with some modules `opened`.
    pub(super) fn new(
        interface: &'a Interface,
        ways: &[&Way],
        opened: &[String],
        uses_format: bool,
    ) -> Driver<'a> {
        let mut driver = Driver { interface, lines: Vec::new(), wanted: Vec::new(), function: 0 };
        driver.line(";; [@@@ocaml.warning \"-a\"] let _ =".to_owned());
        // If one cannot be opened, the first function is the one that cannot be called.
        opened.iter().for_each(|module| driver.relying_line(format!("let open {module} in"), None));
        let mut cases = Vec::new();
        for (index, (function, way)) in interface.functions().iter().zip(ways).enumerate() {
            driver.function = index;
            driver.entry(function, way);
            cases.push(driver.case(function));
        }
        driver.line("let rec plkit_nothing _ = Plkit_support.unit".to_owned());
        let mut done = 0;
        while let Some(&(direction, name, constructors, function)) = driver.wanted.get(done) {
            driver.function = function;
            match direction {
                Direction::Read => driver.reader(name, constructors),
                Direction::Write => driver.writer(name, constructors),
            }
            done += 1;
        }
        // Linking `Format` takes time, so it is flushed only for those who use it.
        let flush = if uses_format { "Plkit_support.Format.print_flush" } else { "plkit_nothing" };
        driver
            .line(format!("in {SUPPORT}.serve {flush} (fun c -> match {SUPPORT}.read_int c with"));
        driver.line(format!("{} | _ -> {SUPPORT}.read_opaque c)", cases.join(" ")));
        driver
    }

    pub(super) fn text(&self) -> String {
        format!("\n# 1 \"{FILE}\"\n{}\n", join(self.lines.iter().map(|line| line.0.clone()), "\n"))
    }

    pub(super) fn reliance(&self, line: usize) -> Option<Reliance<'a>> {
        self.lines.get(line.checked_sub(1)?)?.1
    }

    fn line(&mut self, text: String) {
        self.lines.push((text, None));
    }

    fn relying_line(&mut self, text: String, constructor: Option<(Name, &'a Constructor)>) {
        self.lines.push((text, Some(Reliance { function: self.function, constructor })));
    }

    fn entry(&mut self, function: &Function, way: &Way) {
        let names = variables(function.parameters.len());
        let typed = names.iter().zip(&function.parameters);
        let typed = typed.map(|(name, (_, ty))| format!("({name} : {})", self.annotation(ty)));
        let (typed, result) = (join(typed, ", "), self.annotation(&function.result));
        let body = way.expression.spell(&names, "Plkit_support.empty_list");
        let index = self.function;
        self.relying_line(format!("let plkit_call_{index} ({typed}) : {result} = {body} in"), None);
    }

    fn case(&mut self, function: &'a Function) -> String {
        let arguments = self.read_tuple(function.parameters.iter().map(|(_, ty)| ty));
        let (index, write) = (self.function, self.write(&function.result));
        format!("| {index} -> let r = plkit_call_{index} {arguments} in (fun b -> {write} b r)")
    }

    fn reader(&mut self, name: Name, constructors: &'a [Constructor]) {
        let id = self.id(name);
        self.line(format!("and plkit_read_{id} c : 'plkit_{id} = match {SUPPORT}.read_int c with"));
        for (index, constructor) in constructors.iter().enumerate() {
            let (parts, pattern) = self.pattern(name, constructor);
            let value = self.read_parts(parts.iter(), &pattern);
            self.relying_line(format!("| {index} -> {value}"), Some((name, constructor)));
        }
        self.line(format!("| _ -> {SUPPORT}.read_opaque c"));
    }

    fn writer(&mut self, name: Name, constructors: &'a [Constructor]) {
        let id = self.id(name);
        self.line(format!("and plkit_write_{id} b (v : 'plkit_{id}) = match v with"));
        for (index, constructor) in constructors.iter().enumerate() {
            let spelling = self.interface.spelling(constructor.name);
            let (pattern, writes) = match self.pattern(name, constructor) {
                // One wildcard matches any number of arguments.
                ([Type::Opaque], _) => (format!("{spelling} _"), String::new()),
                (parts, pattern) => (pattern, self.write_parts(parts)),
            };
            let line = format!("| {pattern} -> {SUPPORT}.write_int b {index}; {writes}");
            self.relying_line(line, Some((name, constructor)));
        }
        self.line(format!("| _ -> {SUPPORT}.write_int b (-1)"));
    }

    /// The parts of a constructor or record, and its pattern with a variable for each.
    fn pattern(&self, ty: Name, constructor: &'a Constructor) -> (&'a [Type], String) {
        if let Some(Guise::Record(labels)) = self.interface.guise(&Type::Named(ty)) {
            let labelled = labels.iter().zip(variables(labels.len()));
            let labelled = labelled.map(|((label, _), name)| format!("{label} = {name}"));
            return (&constructor.arguments, format!("{{{}}}", join(labelled, "; ")));
        }
        let parts = fields(constructor);
        (parts, applied(&self.interface.spelling(constructor.name), parts.len()))
    }

    /// What stands for a type in the driver's names, since its own may be `int tree`.
    fn id(&self, ty: Name) -> usize {
        self.interface.declarations().iter().take_while(|declared| declared.name != ty).count()
    }

    /// An expression that reads the parts in order, and makes `whole` of them.
    fn read_parts(
        &mut self,
        parts: impl ExactSizeIterator<Item = &'a Type>,
        whole: &str,
    ) -> String {
        let reads = variables(parts.len()).into_iter().zip(parts);
        let reads = reads.map(|(name, ty)| format!("let {name} = {} c in ", self.read(ty)));
        format!("({}{whole})", join(reads, ""))
    }

    fn read_tuple(&mut self, parts: impl ExactSizeIterator<Item = &'a Type>) -> String {
        let whole = applied("", parts.len());
        self.read_parts(parts, &whole)
    }

    /// A function from the cursor to a curried function, which looks up or computes its result.
    fn read_function(&mut self, parameters: &'a [Type], result: &'a Type) -> String {
        let (names, key) = (variables(parameters.len()), applied("", parameters.len()));
        let integers =
            self.interface.integer_places(parameters).into_iter().map(|(index, part)| {
                match (self.interface.shape(&parameters[index]), part) {
                    (Shape::Tuple(parts), Some(part)) => {
                        format!(
                            "(let {} = {} in plkit_{part})",
                            applied("", parts.len()),
                            names[index]
                        )
                    }
                    _ => names[index].clone(),
                }
            });
        let computed = format!("(formula [|{}|])", join(integers, "; "));
        let compute = match result {
            Type::Int => format!("(fun formula {key} -> {computed})"),
            Type::Bool => format!("(fun formula {key} -> {SUPPORT}.is_true {computed})"),
            _ => format!("{SUPPORT}.read_opaque"),
        };
        let (keys, results) = (self.read_tuple(parameters.iter()), self.read(result));
        let read = format!("{SUPPORT}.read_function (fun c -> {keys}) {results} {compute} c");
        format!("(fun c -> let f = {read} in fun {} -> f {key})", names.join(" "))
    }

    fn write_parts(&mut self, parts: &'a [Type]) -> String {
        let writes = variables(parts.len()).into_iter().zip(parts);
        join(writes.map(|(name, ty)| format!("{} b {name}; ", self.write(ty))), "")
    }

    /// A function from the cursor to a value of this type.
    fn read(&mut self, ty: &'a Type) -> String {
        match self.interface.guise(ty) {
            Some(Guise::Char) => return format!("{SUPPORT}.read_char"),
            Some(Guise::Option(ty)) => return format!("({SUPPORT}.read_option {})", self.read(ty)),
            Some(Guise::Function { parameters, result }) => {
                return self.read_function(parameters, result);
            }
            Some(Guise::Record(_)) | None => {}
        }
        match self.interface.shape(ty) {
            Shape::Int => format!("{SUPPORT}.read_int"),
            Shape::Bool => format!("{SUPPORT}.read_bool"),
            Shape::Str => format!("{SUPPORT}.read_string"),
            Shape::Opaque => format!("{SUPPORT}.read_opaque"),
            Shape::List(element) => format!("({SUPPORT}.read_list {})", self.read(element)),
            Shape::Tuple(parts) => format!("(fun c -> {})", self.read_tuple(parts.iter())),
            Shape::Variant(name, constructors) => {
                self.want(Direction::Read, name, constructors);
                format!("(plkit_read_{0} : _ -> 'plkit_{0})", self.id(name))
            }
        }
    }

    /// A function that writes a value of this type to a buffer.
    fn write(&mut self, ty: &'a Type) -> String {
        match self.interface.guise(ty) {
            Some(Guise::Char) => return format!("{SUPPORT}.write_char"),
            Some(Guise::Option(ty)) => {
                return format!("({SUPPORT}.write_option {})", self.write(ty));
            }
            _ => {}
        }
        match self.interface.shape(ty) {
            Shape::Int => format!("{SUPPORT}.write_int"),
            Shape::Bool => format!("{SUPPORT}.write_bool"),
            Shape::Str => format!("{SUPPORT}.write_string"),
            Shape::Opaque => format!("{SUPPORT}.write_opaque"),
            Shape::List(element) => format!("({SUPPORT}.write_list {})", self.write(element)),
            Shape::Tuple(parts) => {
                let (pattern, writes) = (applied("", parts.len()), self.write_parts(parts));
                format!("(fun b {pattern} -> {writes}{SUPPORT}.unit)")
            }
            Shape::Variant(name, constructors) => {
                self.want(Direction::Write, name, constructors);
                format!("(plkit_write_{0} : _ -> 'plkit_{0} -> _)", self.id(name))
            }
        }
    }

    fn want(&mut self, direction: Direction, name: Name, constructors: &'a [Constructor]) {
        if !self.wanted.iter().any(|wanted| (wanted.0, wanted.1) == (direction, name)) {
            self.wanted.push((direction, name, constructors, self.function));
        }
    }

    fn annotation(&self, ty: &Type) -> String {
        match self.interface.guise(ty) {
            Some(Guise::Char) => return format!("{SUPPORT}.char"),
            Some(Guise::Option(ty)) => return format!("{} {SUPPORT}.option", self.annotation(ty)),
            Some(Guise::Function { parameters, result }) => {
                let types = parameters.iter().chain([result]).map(|ty| self.annotation(ty));
                return format!("({})", join(types, " -> "));
            }
            Some(Guise::Record(_)) | None => {}
        }
        match self.interface.shape(ty) {
            Shape::Int => format!("{SUPPORT}.int"),
            Shape::Bool => format!("{SUPPORT}.bool"),
            Shape::Str => format!("{SUPPORT}.string"),
            Shape::Opaque => "_".to_owned(),
            Shape::List(element) => format!("{} {SUPPORT}.list", self.annotation(element)),
            Shape::Tuple([]) => format!("{SUPPORT}.unit"),
            Shape::Tuple(parts) => {
                format!("({})", join(parts.iter().map(|part| self.annotation(part)), " * "))
            }
            Shape::Variant(name, _) => format!("'plkit_{}", self.id(name)),
        }
    }
}

/// A constructor's arguments, with a lone tuple spread: `B (x, y)` fits either declaration.
fn fields(constructor: &Constructor) -> &[Type] {
    match &constructor.arguments[..] {
        [Type::Tuple(parts)] if !parts.is_empty() => parts,
        arguments => arguments,
    }
}

fn variables(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("plkit_{index}")).collect()
}

/// A constructor, or nothing, applied to so many variables.
fn applied(head: &str, count: usize) -> String {
    if count == 0 && !head.is_empty() {
        return head.to_owned();
    }
    format!("{head} ({})", variables(count).join(", "))
}
