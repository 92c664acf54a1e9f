//! The translation to nML.
//!
//! An analysis becomes a structure, an enumeration a data type, and a function a function. What
//! depends on a type, such as a join, is a call of the library with that type's `domain`, a value
//! that is declared just before the first declaration that needs it.

mod code;
mod collection;
mod constraint;
mod declaration;
mod domain;
mod equation;
mod expression;
mod layout;
mod names;
mod pattern;
mod printer;
mod query;

use plkit_base::{Diagnostic, Source, Span};
use plkit_nml_statics::Elaborator;
use rustc_hash::FxHashMap;

use code::{Binding, Code, any, string, word};
pub(crate) use layout::{Origin, Text};
use names::{Names, Places};

use crate::Checked;
use crate::check::Lattice;
use crate::typed::{
    Analysis, AnalysisId, Declaration, EquationId, ImageId, IntervalId, Program, QueryId, Solution,
    VariableId,
};
use crate::types::{Ground, Store, Type};

/// The most elements of a lattice that is drawn.
pub(crate) const MOST_DRAWN: i64 = 256;

/// How much of a program is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Extent<'l> {
    Whole,
    /// As far as the last `order` whose rules can be tried.
    Orders,
    /// As far as the domains go, and then the diagram of this lattice.
    Diagram(&'l Lattice),
}

/// The files of a program, and the name of the library's structure.
pub(crate) struct Setting<'s> {
    pub(crate) rabbit: &'s [Source],
    pub(crate) nml: &'s [Source],
    pub(crate) library: &'s str,
}

pub(crate) struct Translation {
    pub(crate) code: Text,
    /// What the places that the library reports stand for.
    pub(crate) places: FxHashMap<String, Span>,
}

pub(crate) fn translate(
    program: &mut Program,
    nml: &mut Elaborator,
    setting: &Setting,
    extent: Extent,
) -> Checked<Translation> {
    let mut store = std::mem::take(&mut program.store);
    let texts = setting.rabbit.iter().chain(setting.nml).map(Source::text);
    let mut translator = Translator {
        program,
        store: &mut store,
        nml,
        library: setting.library,
        names: Names::new(texts.chain([setting.library])),
        places: Places::new(setting.rabbit),
        defined: FxHashMap::default(),
        tags: Default::default(),
        constructors: None,
        widenings: FxHashMap::default(),
        here: Here::default(),
        error: None,
    };
    let bindings = translator.program(extent);
    let Translator { places: Places { spans, .. }, error, .. } = translator;
    program.store = store;
    error.map_or_else(|| Ok(Translation { code: layout::render(&bindings), places: spans }), Err)
}

struct Translator<'t> {
    program: &'t Program,
    store: &'t mut Store,
    nml: &'t mut Elaborator,
    library: &'t str,
    names: Names,
    places: Places<'t>,
    /// The name of each value that is declared, and the structure that it stands in.
    defined: FxHashMap<Key, (Option<String>, String)>,
    tags: constraint::Tags,
    /// How to write nML's constructors, once one has been needed.
    constructors: Option<printer::Constructors>,
    /// The `widen` and `narrow` declarations of each analysis, in order.
    widenings: FxHashMap<AnalysisId, Vec<domain::Widening>>,
    here: Here<'t>,
    /// The first thing that could not be translated.
    error: Option<Box<Diagnostic>>,
}

/// The place that code is being generated for.
#[derive(Default)]
struct Here<'t> {
    analysis: Option<&'t Analysis>,
    structure: Option<String>,
    declaration: Span,
    /// What the present declaration has become so far, after the values that it needs.
    bindings: Vec<Binding>,
    /// The graph and the current point, in a query.
    point: Option<(Code, Code)>,
}

/// What a declared value stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Variable(VariableId),
    /// An equation as a function, and as the solver knows it.
    Function(EquationId),
    Equation(EquationId),
    Graph(EquationId),
    /// A query at a point and of a value, and at a point of the value that its binder has there.
    Query(QueryId),
    Answer(QueryId),
    Interval(IntervalId),
    /// With the widenings that apply to it, by their number.
    Domain(Ground, Vec<usize>),
    Table(Ground, Vec<usize>),
    Widening(usize),
    Printer(Ground),
    Store(AnalysisId),
    Image(ImageId),
    Solution(AnalysisId, Solution),
}

impl<'t> Translator<'t> {
    fn program(&mut self, extent: Extent) -> Vec<Binding> {
        let program = self.program;
        let mut remaining = match extent {
            Extent::Whole => usize::MAX,
            Extent::Orders => program.through_listed_orders(),
            Extent::Diagram(_) => program.through_domains(),
        };
        self.data_types();
        let mut all = std::mem::take(&mut self.here.bindings);
        for analysis in &program.analyses {
            let (name, mut inside) = (self.names.upper(&analysis.name), Vec::new());
            self.here =
                Here { analysis: Some(analysis), structure: Some(name.clone()), ..Here::default() };
            for (span, declaration) in analysis.declarations.iter().take(remaining) {
                if matches!(extent, Extent::Whole) || !matches!(declaration, Declaration::Output(_))
                {
                    self.here.declaration = *span;
                    self.declaration(declaration);
                    inside.push(Binding::At(*span, std::mem::take(&mut self.here.bindings)));
                }
                remaining -= 1;
            }
            all.extend((!inside.is_empty()).then_some(Binding::Structure(name, inside)));
        }
        if let Extent::Diagram(lattice) = extent {
            self.here = Here { declaration: lattice.span, ..Here::default() };
            self.diagram(lattice);
            all.push(Binding::At(lattice.span, std::mem::take(&mut self.here.bindings)));
        }
        all
    }

    /// A name of the library.
    fn lib(&self, name: &str) -> Code {
        word(format!("{}.{name}", self.library))
    }

    fn call<const N: usize>(&self, name: &str, arguments: [Code; N]) -> Code {
        self.lib(name).of(arguments)
    }

    fn place(&mut self, span: Span) -> Code {
        string(&self.places.name(span))
    }

    fn actual(&mut self, ty: Type) -> Ground {
        self.store.actual(ty)
    }

    /// A new local variable.
    fn temporary(&mut self, hint: &str) -> Code {
        word(self.names.lower(hint))
    }

    /// Adds a top-level declaration that is there for its effect.
    fn perform(&mut self, effect: Code) {
        self.here.bindings.push(Binding::Val(any(), effect));
    }

    fn known(&self, key: &Key) -> Option<Code> {
        let (home, name) = self.defined.get(key)?;
        Some(match home {
            Some(structure) if *home != self.here.structure => word(format!("{structure}.{name}")),
            _ => word(name),
        })
    }

    /// A value that the checker has seen declared before this place.
    fn named(&self, key: Key) -> Code {
        self.known(&key).expect("a name is declared before it is used")
    }

    /// Names a value that the caller is about to declare.
    fn introduce(&mut self, key: Key, name: String) -> String {
        self.defined.insert(key, (self.here.structure.clone(), name.clone()));
        name
    }

    /// Declares a value at the top level of the analysis.
    fn define(&mut self, key: Key, hint: &str, value: Code) -> Code {
        let name = self.names.lower(hint);
        let name = word(self.introduce(key, name));
        self.here.bindings.push(Binding::Val(name.clone(), value));
        name
    }

    /// The same, unless it is there already.
    fn once(&mut self, key: Key, hint: &str, value: impl FnOnce(&mut Self) -> Code) -> Code {
        self.known(&key).unwrap_or_else(|| {
            let value = plkit_base::grow(|| value(self));
            self.define(key, hint, value)
        })
    }

    /// Gives up on a construct. The code that stands in for it never runs.
    fn reject(&mut self, message: &str, help: &str) -> Code {
        self.error.get_or_insert_with(|| crate::rejection(self.here.declaration, message, help));
        any()
    }
}
