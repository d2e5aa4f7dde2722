//! The table of routes, and how a request finds its own.

use std::borrow::Cow;

use http::Method;
use percent_encoding::percent_decode_str;

/// Patterns of paths, each with what answers its methods.
pub(crate) struct Router<H>(Vec<Pattern<H>>);

pub(crate) struct Pattern<H> {
    /// As in `/orders/{id}`. It holds no client's text, so it can be logged.
    pub text: String,
    segments: Vec<Segment>,
    pub methods: Vec<(Method, H)>,
}

#[derive(PartialEq)]
enum Segment {
    Literal(String),
    Parameter(String),
}

pub(crate) struct Matched<'a, H> {
    pub pattern: &'a Pattern<H>,
    /// The pattern's, for [`Router::pattern`].
    pub index: usize,
    /// Each parameter's name, and its segment as it was sent.
    pub parameters: Vec<(String, String)>,
}

impl<H> Router<H> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    /// Takes the place of whatever answered that method at that pattern.
    pub(crate) fn insert(&mut self, method: Method, text: &str, handler: H) {
        let text = format!("/{}", text.trim_matches('/'));
        let index = self.0.iter().position(|it| it.text == text).unwrap_or_else(|| {
            self.0.push(Pattern::new(text));
            self.0.len() - 1
        });
        let methods = &mut self.0[index].methods;
        methods.retain(|(other, _)| *other != method);
        methods.push((method, handler));
    }

    /// Two patterns that differ only in their parameters' names. One of them could never match.
    pub(crate) fn clash(&self) -> Option<(&str, &str)> {
        let is_alike = |pair: (&Segment, &Segment)| pair.0 == pair.1 || (pair.0.is_free() && pair.1.is_free());
        self.0.iter().enumerate().find_map(|(index, one)| {
            let other = self.0[..index].iter().find(|other| {
                one.segments.len() == other.segments.len() && one.segments.iter().zip(&other.segments).all(is_alike)
            })?;
            Some((&*one.text, &*other.text))
        })
    }

    pub(crate) fn pattern(&self, index: usize) -> &Pattern<H> {
        &self.0[index]
    }

    /// A literal wins over a parameter, from the left: `/orders/open` over `/orders/{id}`.
    pub(crate) fn find(&self, path: &str) -> Option<Matched<'_, H>> {
        let sent: Vec<&str> = path.strip_prefix('/')?.split('/').collect();
        let decode = |segment| percent_decode_str(segment).decode_utf8_lossy();
        let decoded: Vec<_> = sent.iter().copied().map(decode).collect();

        let fitting = self.0.iter().enumerate().filter(|(_, pattern)| pattern.fits(&decoded));
        let (index, pattern) = fitting.min_by(|one, other| one.1.freedom().cmp(other.1.freedom()))?;
        let parameters = pattern.segments.iter().zip(sent).filter_map(|pair| match pair {
            (Segment::Parameter(name), sent) => Some((name.clone(), sent.to_owned())),
            _ => None,
        });
        Some(Matched {
            pattern,
            index,
            parameters: parameters.collect(),
        })
    }
}

impl<H> Pattern<H> {
    fn new(text: String) -> Self {
        let segment = |text: &str| match text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Some(name) => Segment::Parameter(name.to_owned()),
            None => Segment::Literal(text.to_owned()),
        };
        Self {
            segments: text[1..].split('/').map(segment).collect(),
            text,
            methods: Vec::new(),
        }
    }

    fn fits(&self, sent: &[Cow<'_, str>]) -> bool {
        let fits = |(segment, sent): (&Segment, &Cow<'_, str>)| match segment {
            Segment::Literal(text) => text == sent,
            Segment::Parameter(_) => !sent.is_empty(),
        };
        self.segments.len() == sent.len() && self.segments.iter().zip(sent).all(fits)
    }

    fn freedom(&self) -> impl Iterator<Item = bool> {
        self.segments.iter().map(Segment::is_free)
    }

    /// Whether it is the URL of one resource.
    pub(crate) fn ends_in_id(&self) -> bool {
        self.text.ends_with("/{id}")
    }

    /// The `TYPE` of `/TYPE/{id}`, or of a longer pattern that begins so.
    pub(crate) fn owner(&self) -> Option<&str> {
        match &*self.segments {
            [Segment::Literal(owner), Segment::Parameter(name), ..] if name == "id" => Some(owner),
            _ => None,
        }
    }
}

impl Segment {
    fn is_free(&self) -> bool {
        matches!(self, Self::Parameter(_))
    }
}
