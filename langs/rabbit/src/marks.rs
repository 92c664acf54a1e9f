//! How `:index` and `:syntree` divide the parameter of an equation (2.117 to 2.120).

/// The way to a component of nested pairs: `true` goes to the second.
pub(crate) type Path = Vec<bool>;

/// The components that are marked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    pub(crate) index: Option<Path>,
    pub(crate) tree: Option<Path>,
}

/// What a component is to the solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Index,
    Tree,
    State,
}

/// Builds what has the shape of a parameter, such as its type or a pattern for it.
pub(crate) trait Builder {
    type Part: Clone;
    fn component(&mut self, role: Role) -> Self::Part;
    fn pair(&mut self, first: Self::Part, second: Self::Part) -> Self::Part;
}

impl Marks {
    pub(crate) fn is_indexed(&self) -> bool {
        self.index.is_some() || self.tree.is_some()
    }

    /// The marked components. A tree alone is the index (2.118).
    fn roles(&self) -> Vec<(&[bool], Role)> {
        match (&self.index, &self.tree) {
            (Some(index), Some(tree)) if index != tree => {
                vec![(index, Role::Index), (tree, Role::Tree)]
            }
            (Some(only), _) | (_, Some(only)) => vec![(only, Role::Index)],
            (None, None) => Vec::new(),
        }
    }

    /// Whether one marked component lies within the other.
    pub(crate) fn overlap(&self) -> bool {
        matches!(self.roles()[..], [(one, _), (other, _)] if one.starts_with(other) || other.starts_with(one))
    }

    pub(crate) fn has_state(&self) -> bool {
        struct Nothing;
        impl Builder for Nothing {
            type Part = ();
            fn component(&mut self, _: Role) {}
            fn pair(&mut self, (): (), (): ()) {}
        }
        self.is_indexed() && self.build(&mut Nothing).1.is_some()
    }

    /// The whole parameter, and what remains of it without the marked components: τ \ s₁ \ s₂.
    pub(crate) fn build<B: Builder>(&self, builder: &mut B) -> (B::Part, Option<B::Part>) {
        divide(&self.roles(), builder)
    }
}

fn divide<B: Builder>(marked: &[(&[bool], Role)], builder: &mut B) -> (B::Part, Option<B::Part>) {
    if marked.is_empty() {
        let state = builder.component(Role::State);
        return (state.clone(), Some(state));
    }
    if let Some(&(_, role)) = marked.iter().find(|(path, _)| path.is_empty()) {
        return (builder.component(role), None);
    }
    let [(first, left), (second, right)] = [false, true].map(|side| {
        let here = marked.iter().filter(|(path, _)| path[0] == side);
        divide(&here.map(|&(path, role)| (&path[1..], role)).collect::<Vec<_>>(), builder)
    });
    let state = match (left, right) {
        (Some(left), Some(right)) => Some(builder.pair(left, right)),
        (left, right) => left.or(right),
    };
    (builder.pair(first, second), state)
}

/// The path of each component of a row of so many, which nests to the right.
pub(crate) fn row(count: usize) -> impl Iterator<Item = Path> {
    (0..count).map(move |at| (0..(at + 1).min(count - 1)).map(|step| step < at).collect())
}
