//! Persistent lists, which serve as environments.

use super::shared::Shared;

/// A list that shares its tail with the lists that it was made from.
pub(crate) struct List<T>(Option<Shared<Link<T>>>);

struct Link<T> {
    head: T,
    tail: List<T>,
    /// The list that starts `span` links further on. Spans are one less than powers of two, as
    /// in a skew binary number, which makes look-up logarithmic under a million binders.
    jump: List<T>,
    span: u32,
}

impl<T> List<T> {
    pub const EMPTY: Self = Self(None);

    /// This list with `head` in front, at index 0.
    #[inline]
    #[must_use]
    pub fn push(&self, head: T) -> Self {
        let (jump, span) = if let Some(first) = &self.0
            && let Some(second) = &first.jump.0
            && first.span == second.span
        {
            (second.jump.clone(), 2 * first.span + 1)
        } else {
            (self.clone(), 1)
        };
        Self(Some(Shared::new(Link {
            head,
            tail: self.clone(),
            jump,
            span,
        })))
    }

    /// This list without its first entry, if it has one.
    #[must_use]
    pub fn tail(&self) -> Self {
        self.0
            .as_ref()
            .map_or(Self::EMPTY, |link| link.tail.clone())
    }

    #[inline]
    pub fn get(&self, mut index: u32) -> Option<&T> {
        let mut link = self.0.as_ref()?;
        while index > 0 {
            let (next, distance) = if link.span <= index {
                (&link.jump, link.span)
            } else {
                (&link.tail, 1)
            };
            link = next.0.as_ref()?;
            index -= distance;
        }
        Some(&link.head)
    }

    /// The entries, from index 0.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_ref(), |link| link.tail.0.as_ref()).map(|link| &link.head)
    }
}

impl<T> Clone for List<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The first item gets index 0.
impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items: Vec<T> = items.into_iter().collect();
        (items.into_iter().rev()).fold(Self::EMPTY, |list, item| list.push(item))
    }
}

#[cfg(test)]
mod tests {
    use super::List;

    #[test]
    fn spans_grow_with_the_list() {
        let first_span = |length| List::from_iter(0..length).0.unwrap().span;
        assert_eq!([1, 2, 3, 6, 7, 1023].map(first_span), [1, 1, 3, 3, 7, 1023]);
    }

    #[test]
    fn jumps_reach_every_index_and_no_further() {
        for length in 0..70 {
            let list: List<u32> = (0..length).collect();
            for index in 0..length + 70 {
                assert_eq!(list.get(index).copied(), (index < length).then_some(index));
            }
        }
    }
}
