//! A `User` as actix-web and Rocket authenticate: by the type of a handler's argument.

use std::future::{Ready, ready};

use actix_web::{HttpRequest, dev::Payload, error::ErrorUnauthorized};
use resourceful::{Error, rocket05};
use rocket::request::{Outcome, Request};

use crate::User;

impl actix_web::FromRequest for User {
    type Error = actix_web::Error;
    type Future = Ready<actix_web::Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let user = Self::log_in(request.headers().get("authorization"));
        ready(user.ok_or_else(|| ErrorUnauthorized("Log in first.")))
    }
}

#[rocket::async_trait]
impl<'r> rocket::request::FromRequest<'r> for User {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, Error> {
        match Self::log_in(request.headers().get_one("authorization")) {
            Some(user) => Outcome::Success(user),
            None => rocket05::refuse(request, Error::unauthorized("Log in first.")),
        }
    }
}
