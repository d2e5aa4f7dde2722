//! The entry points that check an input by the rules of the `validator` or `garde` crate.

use super::Api;
#[cfg(any(feature = "garde023", feature = "validator021"))]
use crate::error::Error;
use crate::error::Result;
use crate::resource::Input;
#[cfg(any(feature = "garde023", feature = "validator021"))]
use crate::rules;

impl Api {
    /// Checks a create or patch value by its `validator` or `garde` rules. One that has none passes.
    ///
    /// ```
    /// # #[cfg(feature = "validator021")] {
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags", create = NewTag, validate = validator)]
    /// struct Tag { id: u32, #[validate(length(min = 1))] short_name: String }
    ///
    /// let error = Api::new().validate(&NewTag { short_name: String::new() }).unwrap_err();
    /// assert_eq!(
    ///     error.to_string(),
    ///     "422 Unprocessable Entity: must have a length of at least 1 (at /data/attributes/shortName)"
    /// );
    /// # }
    /// ```
    ///
    /// Rules are never passed over in silence: the call does not build if they need a context, or if
    /// their crate's feature, `validator021` or `garde023`, is off.
    ///
    /// # Errors
    ///
    /// A 422 with an object for each broken rule, whose pointer is in this `Api`'s format.
    pub fn validate<I: Input>(&self, input: &I) -> Result<()> {
        let violations = input.__violations::<Self>();
        #[cfg(any(feature = "garde023", feature = "validator021"))]
        rules::report(input, violations, &self.settings)?;
        #[cfg(not(any(feature = "garde023", feature = "validator021")))]
        debug_assert!(violations.is_empty(), "only those features can find one");
        Ok(())
    }

    /// The error that [`validate`](Self::validate) would give, for rules that the program ran itself.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    /// use validator::{ValidationError, ValidationErrors};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags", create = NewTag)]
    /// struct Tag { id: u32, short_name: String }
    ///
    /// let mut errors = ValidationErrors::new();
    /// errors.add("short_name", ValidationError::new("taken").with_message("is taken".into()));
    /// let error = Api::new().validator_error(&NewTag { short_name: "sea".into() }, &errors);
    /// assert_eq!(error.to_string(), "422 Unprocessable Entity: is taken (at /data/attributes/shortName)");
    /// ```
    #[cfg(feature = "validator021")]
    pub fn validator_error(&self, input: &impl Input, errors: &validator::ValidationErrors) -> Error {
        let violations = rules::validator021::violations(errors);
        self.certain(rules::report(input, violations, &self.settings))
    }

    /// The error that [`validate`](Self::validate) would give, for rules that the program ran itself.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags", create = NewTag)]
    /// struct Tag { id: u32, short_name: String }
    ///
    /// let mut report = garde::Report::new();
    /// report.append(garde::Path::new("short_name"), garde::Error::new("is taken"));
    /// let error = Api::new().garde_error(&NewTag { short_name: "sea".into() }, &report);
    /// assert_eq!(error.to_string(), "422 Unprocessable Entity: is taken (at /data/attributes/shortName)");
    /// ```
    #[cfg(feature = "garde023")]
    pub fn garde_error(&self, input: &impl Input, report: &garde::Report) -> Error {
        let violations = rules::garde023::violations(report);
        self.certain(rules::report(input, violations, &self.settings))
    }

    /// A program that asks for an error gets one, even if its report was empty.
    #[cfg(any(feature = "garde023", feature = "validator021"))]
    fn certain(&self, reported: Result<()>) -> Error {
        let unexplained = || Error::unprocessable("The resource is not valid.").raised_by(&self.settings);
        reported.err().unwrap_or_else(unexplained)
    }
}
