//! A handle to one value on a tape.

use std::borrow::Cow;
use std::fmt;

use super::entry::Entry;
use super::tape::Tape;

/// A pointer stops short of a member name that is longer, so that errors cannot multiply a body's size.
const POINTER_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JsonKind {
    Null,
    Bool,
    Number,
    String,
    Array,
    Object,
}

impl JsonKind {
    /// "an array", for a message.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        }
    }
}

/// `a == b`, without the call to `memcmp` that would cost more than the comparison of a short name or id.
///
/// A text of `N` to `2 * N` bytes is covered by its first `N` and its last `N`, each of which is one machine word.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }

    let length = a.len();
    if length != b.len() {
        false
    } else if length >= 8 {
        match length {
            ..=16 => ends::<8>(a, b),
            17..=32 => ends::<16>(a, b),
            33..=48 => ends::<24>(a, b),
            _ => a == b,
        }
    } else if length >= 4 {
        ends::<4>(a, b)
    } else if length >= 2 {
        ends::<2>(a, b)
    } else {
        a.first() == b.first()
    }
}

/// A value.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(super) tape: &'a Tape<'a>,
    pub(super) index: usize,
}

impl Tape<'_> {
    /// The top-level value.
    #[inline]
    pub(crate) fn root(&self) -> Node<'_> {
        Node::at(self, 0)
    }

    #[cold]
    fn rare_name(&self, value: &Entry) -> &str {
        self.rare.name_before(value.start).text(self.text)
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub(super) fn at(tape: &'a Tape<'a>, index: usize) -> Self {
        Self { tape, index }
    }

    #[inline(always)]
    pub(super) fn entry(self) -> &'a Entry {
        &self.tape.entries[self.index]
    }

    /// Its position on the tape. Positions grow in the order of the text.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.index
    }

    /// The node of the same tape that has this [`index`](Self::index).
    #[inline]
    pub(crate) fn to(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// About how many bytes it takes. This is quicker than [`raw`](Self::raw).
    #[inline]
    pub(crate) fn span(self) -> usize {
        let next = self.tape.entries.get(self.index + self.entry().width());
        next.map_or(self.tape.text.len(), |next| next.start as usize) - self.entry().start as usize
    }

    #[inline]
    pub(crate) fn kind(self) -> JsonKind {
        match self.entry().tag() {
            Entry::NULL => JsonKind::Null,
            Entry::FALSE | Entry::TRUE => JsonKind::Bool,
            Entry::NUMBER => JsonKind::Number,
            Entry::PLAIN | Entry::ESCAPED => JsonKind::String,
            Entry::ARRAY => JsonKind::Array,
            _ => JsonKind::Object,
        }
    }

    #[inline]
    pub(crate) fn is_null(self) -> bool {
        self.entry().tag() == Entry::NULL
    }

    /// Whether it is `[]` or `{}`.
    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.entry().tag() >= Entry::ARRAY && self.entry().size() == 1
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        (self.kind() == JsonKind::Bool).then(|| self.entry().tag() == Entry::TRUE)
    }

    /// A string's text, with its escapes decoded.
    #[inline(always)]
    pub(crate) fn text(self) -> Option<&'a str> {
        let entry = self.entry();
        match entry.tag() {
            Entry::PLAIN => self.tape.text.get(entry.range()),
            Entry::ESCAPED => Some(self.tape.rare.get(entry.size()).text(self.tape.text)),
            _ => None,
        }
    }

    /// A string's text, which is a new `String` if it has escapes. This is for text that will be owned anyway.
    #[inline(always)]
    pub(crate) fn text_to_keep(self) -> Option<Cow<'a, str>> {
        let entry = self.entry();
        match entry.tag() {
            Entry::PLAIN => self.tape.text.get(entry.range()).map(Cow::Borrowed),
            Entry::ESCAPED => Some(Cow::Owned(self.tape.rare.get(entry.size()).decode(self.tape.text))),
            _ => None,
        }
    }

    /// A string's text as bytes, which are quicker to get for a comparison. Anything but a string has none.
    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        let entry = self.entry();
        match entry.tag() {
            Entry::PLAIN => &self.tape.text.as_bytes()[entry.range()],
            Entry::ESCAPED => self.tape.rare.get(entry.size()).text(self.tape.text).as_bytes(),
            _ => &[],
        }
    }

    /// [`text_or_number`](Self::text_or_number), as bytes.
    #[inline(always)]
    pub(crate) fn id_bytes(self) -> Option<&'a [u8]> {
        let entry = self.entry();
        match entry.tag() {
            Entry::PLAIN | Entry::NUMBER => self.tape.text.as_bytes().get(entry.range()),
            Entry::ESCAPED => Some(self.bytes()),
            _ => None,
        }
    }

    /// A string's text, or a number as it was written. Ids and status codes come as either.
    #[inline]
    pub(crate) fn text_or_number(self) -> Option<&'a str> {
        self.text().or_else(|| self.as_number())
    }

    /// A number as it was written.
    #[inline]
    pub(crate) fn as_number(self) -> Option<&'a str> {
        let entry = self.entry();
        (entry.tag() == Entry::NUMBER).then(|| &self.tape.text[entry.range()])
    }

    /// An array's items. Anything else has none.
    #[inline]
    pub(crate) fn items(self) -> ArrayItems<'a> {
        self.children(Entry::ARRAY)
    }

    #[inline(always)]
    fn children(self, tag: u8) -> ArrayItems<'a> {
        let entry = self.entry();
        ArrayItems {
            tape: self.tape,
            next: self.index + 1,
            end: if entry.tag() == tag {
                self.index + entry.size()
            } else {
                0
            },
        }
    }

    /// An object's names and values, in order, repeats too. Anything else has none.
    #[inline]
    pub(crate) fn named(self) -> impl Iterator<Item = (&'a str, Node<'a>)> + Clone {
        self.members().map(|value| (value.name(), value))
    }

    /// An object's values, each of which knows its [`name`](Self::name).
    #[inline]
    pub(crate) fn members(self) -> ArrayItems<'a> {
        self.children(Entry::OBJECT)
    }

    /// An object's names and values, with each name as bytes. This is the reader's inner loop.
    #[inline(always)]
    pub(crate) fn keyed(self) -> ObjectMembers<'a> {
        let entry = self.entry();
        let end = self.index + if entry.tag() == Entry::OBJECT { entry.size() } else { 1 };
        ObjectMembers {
            tape: self.tape,
            text: self.tape.text.as_bytes(),
            entries: &self.tape.entries[..end],
            next: self.index + 1,
        }
    }

    /// The last member with this name, which is the one that most JSON parsers keep.
    #[inline(always)]
    pub(crate) fn get(self, name: &str) -> Option<Self> {
        self.keyed().fold(
            None,
            |found, (key, value)| if same(key, name.as_bytes()) { Some(value) } else { found },
        )
    }

    /// A shortcut for an object in its usual spelling: one comparison of text in place of a loop over members.
    ///
    /// `opening` is the object's text up to its last value, such as `{"type":"tags","id":`, and names `count` members.
    /// Only the last may be a container. This gives that last value, if the object starts so and has nothing after it.
    #[inline(always)]
    pub(crate) fn after(self, opening: &str, count: usize) -> Option<Self> {
        let (entry, last) = (self.entry(), self.to(self.index + count));
        let start = entry.start as usize;
        let text = self.tape.text.as_bytes().get(start..start + opening.len())?;
        let is_usual = entry.tag() == Entry::OBJECT && same(text, opening.as_bytes());
        (is_usual && entry.size() == count + last.entry().width()).then_some(last)
    }

    /// The name of the member whose value this is.
    #[inline]
    pub(crate) fn name(self) -> &'a str {
        let entry = self.entry();
        match entry.name_range() {
            Some(range) => self.tape.text.get(range).unwrap_or_default(),
            None => self.tape.rare_name(entry),
        }
    }

    /// The name of the member whose value this is, as it was written, with its quotes.
    pub(crate) fn raw_name(self) -> &'a str {
        let entry = self.entry();
        let inside = entry
            .name_range()
            .unwrap_or_else(|| self.tape.rare.name_before(entry.start).range());
        &self.tape.text[inside.start - 1..=inside.end]
    }

    /// The position just past a scalar's text. For a string, that is the position of its closing quote.
    fn end(self) -> usize {
        let entry = self.entry();
        if entry.tag() == Entry::ESCAPED {
            self.tape.rare.get(entry.size()).range().end
        } else {
            entry.range().end
        }
    }

    /// The value's own text, as it was written.
    pub(crate) fn raw(self) -> &'a str {
        let (text, entry) = (self.tape.text, self.entry());
        let start = entry.start as usize;
        match self.kind() {
            JsonKind::String => &text[start - 1..=self.end()],
            JsonKind::Array | JsonKind::Object => {
                // Closing brackets have no entries. But only brackets and whitespace follow the last entry inside, so
                // the end is found by counting the containers that are still open there.
                let last = self.index + entry.size() - 1;
                let inside = self.tape.entries[self.index..=last].iter().zip(self.index..);
                let open = inside
                    .filter(|(entry, at)| entry.tag() >= Entry::ARRAY && at + entry.size() > last)
                    .count();

                let from = self.to(last).end();
                let closer = memchr::memchr2_iter(b']', b'}', &text.as_bytes()[from..]).nth(open - 1);
                &text[start..closer.map_or(text.len(), |closer| from + closer + 1)]
            }
            _ => &text[entry.range()],
        }
    }

    /// Its JSON Pointer. This walks from the root, so it is for errors only.
    #[cold]
    pub(crate) fn pointer(self) -> String {
        let holds = |node: &Self| self.index < node.index + node.entry().width();
        let (mut pointer, mut here) = (String::new(), self.tape.root());
        while here.index < self.index {
            if let Some((position, item)) = here.items().enumerate().find(|item| holds(&item.1)) {
                pointer.push('/');
                pointer.push_str(itoa::Buffer::new().format(position));
                here = item;
            } else if let Some((name, value)) = here.named().find(|member| holds(&member.1))
                && name.len() <= POINTER_BYTES
            {
                pointer.push('/');
                pointer.push_str(&crate::json::pointer::escape(name));
                here = value;
            } else {
                break;
            }
        }
        pointer
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.raw())
    }
}

/// The items of an array, or the values of an object.
#[derive(Clone, Debug)]
pub(crate) struct ArrayItems<'a> {
    tape: &'a Tape<'a>,
    next: usize,
    end: usize,
}

impl<'a> Iterator for ArrayItems<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        (self.next < self.end).then(|| {
            let item = Node::at(self.tape, self.next);
            self.next += item.entry().width();
            item
        })
    }
}

/// The members of an object.
#[derive(Clone, Debug)]
pub(crate) struct ObjectMembers<'a> {
    tape: &'a Tape<'a>,
    text: &'a [u8],
    /// Up to the end of the object.
    entries: &'a [Entry],
    next: usize,
}

impl<'a> ObjectMembers<'a> {
    /// The next member, without moving past it. One whose name has escapes is not given, so this makes no call.
    #[inline(always)]
    pub(crate) fn peek(&self) -> Option<(&'a [u8], Node<'a>)> {
        let name = self.text.get(self.entries.get(self.next)?.name_range()?)?;
        Some((name, Node::at(self.tape, self.next)))
    }

    /// Moves past the next member and gives its value, if it has this name, with no escapes.
    #[inline(always)]
    pub(crate) fn take_if<const N: usize>(&mut self, name: &[u8; N]) -> Option<Node<'a>> {
        let (_, value) = self.peek().filter(|(next, _)| next == name)?;
        self.pass();
        Some(value)
    }

    #[inline(always)]
    pub(crate) fn is_done(&self) -> bool {
        self.next >= self.entries.len()
    }

    /// Whether the next member has this value.
    #[inline(always)]
    pub(crate) fn is_at(&self, value: Node<'_>) -> bool {
        self.next == value.index
    }

    /// Moves past the next member.
    #[inline(always)]
    pub(crate) fn pass(&mut self) {
        self.next += self.entries.get(self.next).map_or(0, Entry::width);
    }
}

impl<'a> Iterator for ObjectMembers<'a> {
    type Item = (&'a [u8], Node<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (index, entry) = (self.next, self.entries.get(self.next)?);
        self.next += entry.width();
        let name = match entry.name_range() {
            Some(range) => &self.text[range],
            None => self.tape.rare_name(entry).as_bytes(),
        };
        Some((name, Node::at(self.tape, index)))
    }
}
