//! The Church encodings of `prelude.lam`.

use std::sync::LazyLock;

use lamcheck_spec::syntax::{Definitions, Source, parse};

pub(crate) static PRELUDE: LazyLock<Definitions> = LazyLock::new(|| {
    let source = Source::new("<prelude>", include_str!("prelude.lam"));
    let file = parse(&source, &Definitions::default());
    file.expect("the prelude parses").definitions
});
