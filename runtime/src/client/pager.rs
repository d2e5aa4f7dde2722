//! Follows links from page to page.

use std::collections::HashSet;
use std::fmt;

use http::Response;

use super::error::{BoxedCause, Error};
use super::url::{Origin, Url};
use crate::api::Api;
use crate::error::quoted;
use crate::model::Links;
use crate::read::{FromDocument, Received};

/// A server may answer every page number with a link to the next, which is no loop and still has no end.
const MOST_PAGES: usize = 10_000;

/// Goes through the pages of a collection, by their `next` links.
///
/// A relative link is resolved against the URL of the page that has it. A link to a page that was already read is an
/// error. So is a link to another origin, where the request would take the program's credentials.
///
/// ```
/// use resourceful::FromResource;
/// use resourceful::client::Pager;
///
/// #[derive(FromResource)]
/// #[resource(type = "tags", client)]
/// struct Tag { id: u32 }
///
/// // In a program, this calls its HTTP crate.
/// let get = |url: &str| match url {
///     "https://example.com/v1/tags" => {
///         Ok(http::Response::new(r#"{"data": [{"type": "tags", "id": "1"}], "links": {"next": "?page=2"}}"#))
///     }
///     "https://example.com/v1/tags?page=2" => Ok(http::Response::new(r#"{"data": [{"type": "tags", "id": "2"}]}"#)),
///     _ => Err("no such page"),
/// };
///
/// let tags: Vec<Tag> = Pager::new("https://example.com/v1/tags")?.all(get)?;
/// assert_eq!(tags.len(), 2);
/// # Ok::<(), resourceful::client::Error>(())
/// ```
#[derive(Clone)]
pub struct Pager {
    api: Api,
    current: Url,
    /// `current`, as text.
    target: String,
    origins: Vec<Origin>,
    earlier: HashSet<Url>,
    most_pages: usize,
}

impl Pager {
    /// Starts at `url`, whose origin is the only one that is allowed.
    ///
    /// # Errors
    ///
    /// If it is not an absolute `http` or `https` URL.
    pub fn new(url: &str) -> Result<Self, Error> {
        let current = Url::parse(url).ok_or_else(|| not_a_url(url))?;
        Ok(Self {
            api: Api::new(),
            target: current.to_target(),
            origins: vec![current.origin.clone()],
            current,
            earlier: HashSet::new(),
            most_pages: MOST_PAGES,
        })
    }

    /// Reads the pages in this `Api`'s format, and with its settings.
    #[must_use]
    pub fn api(self, api: &Api) -> Self {
        Self {
            api: api.clone(),
            ..self
        }
    }

    /// Also follows links to this scheme, host and port, such as `https://cdn.example.com`.
    ///
    /// # Errors
    ///
    /// If it is not an absolute `http` or `https` URL.
    pub fn allow_origin(mut self, origin: &str) -> Result<Self, Error> {
        self.origins
            .push(Url::parse(origin).ok_or_else(|| not_a_url(origin))?.origin);
        Ok(self)
    }

    /// Makes a link past this many pages an error. The default is 10,000.
    #[must_use]
    pub fn most_pages(self, most_pages: usize) -> Self {
        Self { most_pages, ..self }
    }

    /// The URL to request now.
    pub fn url(&self) -> &str {
        &self.target
    }

    /// Moves to the `next` of a page's links. It returns false if there is none.
    ///
    /// ```
    /// use resourceful::client::Pager;
    /// use resourceful::model::Links;
    ///
    /// let mut pager = Pager::new("https://example.com/tags")?;
    /// let links: Links = serde_json::from_str(r#"{"next": "/tags?page=2"}"#)?;
    /// assert!(pager.advance(&links)?);
    /// assert_eq!(pager.url(), "https://example.com/tags?page=2");
    /// assert!(!pager.advance(&Links::new())?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`follow`](Self::follow), and if `next` is neither a link nor null.
    pub fn advance(&mut self, links: &Links) -> Result<bool, Error> {
        match (links.href("next"), links.extra.get("next")) {
            // Some servers end with an empty link, which by the rules would lead to the same page.
            (None | Some(""), None) => Ok(false),
            (Some(link), _) => self.go_to(link).map(|()| true),
            (None, Some(other)) => Err(not_a_url(&other.to_string())),
        }
    }

    /// Moves to any link of the current page, such as a relationship's `related` or `next`.
    ///
    /// ```
    /// use resourceful::client::Pager;
    ///
    /// let ship = Pager::new("https://example.com/v1/ships/1")?;
    /// assert_eq!(ship.clone().follow("1/crew")?.url(), "https://example.com/v1/ships/1/crew");
    /// assert!(ship.follow("https://example.org/crew").is_err());
    /// # Ok::<(), resourceful::client::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the link is not an HTTP URL, is on an origin that is not allowed, leads to a page that this pager has
    /// been at, or is past [`most_pages`](Self::most_pages).
    pub fn follow(mut self, link: &str) -> Result<Self, Error> {
        self.go_to(link).map(|()| self)
    }

    fn go_to(&mut self, link: &str) -> Result<(), Error> {
        let next = self.current.join(link).ok_or_else(|| not_a_url(link))?;
        let refuse = |why: &str| Err(Error::link(format!("the link to {next} was not followed: {why}")));

        if !self.origins.contains(&next.origin) {
            return refuse("it is on another origin, which `Pager::allow_origin` has not named");
        }
        if next == self.current || self.earlier.contains(&next) {
            return refuse("it leads back to a page that was already read");
        }
        if self.earlier.len() + 1 >= self.most_pages {
            return refuse(&format!("it is past the limit of {} pages", self.most_pages));
        }

        self.target = next.to_target();
        self.earlier.insert(std::mem::replace(&mut self.current, next));
        Ok(())
    }

    /// The resources of the current page and of all that follow it. `get` sends a GET to a URL, and gives the
    /// response whatever its status.
    ///
    /// # Errors
    ///
    /// The first error of `get`, of [`client::read`](super::read), or of [`advance`](Self::advance).
    pub fn all<T, B, E>(mut self, mut get: impl FnMut(&str) -> Result<Response<B>, E>) -> Result<Vec<T>, Error>
    where
        Received<Vec<T>>: FromDocument,
        B: AsRef<[u8]>,
        E: Into<BoxedCause>,
    {
        let mut resources = Vec::new();
        while self.add_page(get(&self.target), &mut resources)? {}
        Ok(resources)
    }

    /// [`all`](Self::all), for an HTTP crate that is async. It works on any runtime.
    ///
    /// # Errors
    ///
    /// The first error of `get`, of [`client::read`](super::read), or of [`advance`](Self::advance).
    pub async fn all_async<T, B, E, F>(mut self, mut get: impl FnMut(String) -> F) -> Result<Vec<T>, Error>
    where
        Received<Vec<T>>: FromDocument,
        B: AsRef<[u8]>,
        E: Into<BoxedCause>,
        F: Future<Output = Result<Response<B>, E>>,
    {
        let mut resources = Vec::new();
        loop {
            let answer = get(self.target.clone()).await;
            if !self.add_page(answer, &mut resources)? {
                return Ok(resources);
            }
        }
    }

    /// Reads one page, and says whether another follows.
    fn add_page<T>(
        &mut self,
        answer: Result<Response<impl AsRef<[u8]>>, impl Into<BoxedCause>>,
        resources: &mut Vec<T>,
    ) -> Result<bool, Error>
    where
        Received<Vec<T>>: FromDocument,
    {
        let response = answer.map_err(|cause| Error::transport(self.current.to_string(), cause.into()))?;
        let page: Received<Vec<T>> = self.api.read_response(&response)?;
        resources.extend(page.data);
        self.advance(&page.links)
    }
}

fn not_a_url(text: &str) -> Error {
    let text = quoted(text).replace(char::is_control, " ");
    Error::link(format!("{text} is not an http or https URL"))
}

impl fmt::Debug for Pager {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pager").field(&format_args!("{}", self.current)).finish()
    }
}
