//! The limits that the harness puts on one run.

use lamcheck_spec::{Halt, Limit, Meter};

fn recurse(levels: u64, meter: &mut Meter) -> Result<(), Halt> {
    match levels {
        0 => Ok(()),
        _ => meter.nested(|meter| recurse(levels - 1, meter)),
    }
}

#[test]
fn depth_is_limited_and_not_the_number_of_calls() {
    let meter = &mut Meter::new(0).no_deeper_than(10);
    assert_eq!(recurse(10, meter), Ok(()));
    assert_eq!(recurse(11, meter), Err(Limit::Transitions.into()));
    assert_eq!(recurse(10, meter), Ok(()));
    assert_eq!(meter.height(), 10);
}
