//! What the test application needs on any framework.

use std::error::Error as _;
use std::net::SocketAddr;

use resourceful::{Api, Error, Result};
use tokio::sync::oneshot;

use super::app::Ship;
use super::client::Request;

#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// The routes are at the root and under `/v1`, all inside the middleware.
    Wrapped,
    /// The middleware is on the routes under `/v1`.
    Nested,
    /// As `Wrapped`, with no middleware.
    Bare,
}

pub struct Server {
    address: SocketAddr,
    _running: oneshot::Sender<()>,
}

impl Server {
    /// A server that is listening already, and stops when `running` is dropped.
    pub fn at(address: SocketAddr, running: oneshot::Sender<()>) -> Self {
        Self {
            address,
            _running: running,
        }
    }

    pub fn request(&self, method: &str, target: &str) -> Request {
        Request::new(self.address, method, target)
    }

    pub fn get(&self, target: &str) -> Request {
        self.request("GET", target)
    }

    pub fn post(&self, target: &str) -> Request {
        self.request("POST", target)
    }
}

/// What the layers on each side of the middleware do with the header that is meant for them.
pub fn narrowing(header: &[u8]) -> impl Fn(Api) -> Result<Api> + use<> {
    let name = String::from_utf8_lossy(header).into_owned();
    move |api| {
        if name == "nothing" {
            Ok(Api::new())
        } else {
            api.hide::<Ship>(&name)
        }
    }
}

/// What a logging layer finds, which the outer layer sends back as `X-Cause`.
pub fn cause(error: Option<&Error>) -> Option<String> {
    Some(error?.source()?.to_string())
}
