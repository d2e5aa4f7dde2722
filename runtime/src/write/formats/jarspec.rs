//! Jarspec 1.0.0: Flat resources in an envelope.

use std::time::{SystemTime, UNIX_EPOCH};

use http::StatusCode;

use super::{errors, flat};
use crate::error::{Error, Result};
use crate::json::Out;
use crate::settings::Settings;
use crate::write::content::{Content, Primary};
use crate::write::layout::Layout;
use crate::write::writer::Writer;

pub(super) const LAYOUT: Layout = Layout {
    document,
    error,
    empty: Some(empty),
};

fn document<'a>(writer: &mut Writer<'a>, content: &Content<'a>) -> Result<()> {
    if writer.is_request {
        return flat::document(writer, content);
    }
    begin(&mut writer.out, "ok", content.status);
    let count = |primary: &Primary<'_>| {
        primary
            .linkage
            .map_or(writer.graph.roots().len(), |linkage| linkage.0.len())
    };
    match content.primary.filter(|primary| primary.many || count(primary) > 0) {
        Some(primary) => flat::data(writer, content, Primary { many: true, ..primary }),
        None => writer.out.put("null"),
    }
    end(&mut writer.out, writer.settings);
    Ok(())
}

fn empty(out: &mut Vec<u8>, status: StatusCode, settings: &Settings) {
    begin(
        out,
        "ok",
        if status == StatusCode::NO_CONTENT {
            StatusCode::OK
        } else {
            status
        },
    );
    out.put("null");
    end(out, settings);
}

fn error(out: &mut Vec<u8>, error: &Error, settings: &Settings) -> StatusCode {
    let status = error.jarspec_status();
    begin(out, status.name(), status.code());
    errors::objects(out, error, settings);
    out.member("message", &errors::summary(error));
    end(out, settings);
    status.code()
}

fn begin(out: &mut Vec<u8>, status: &str, code: StatusCode) {
    for piece in ["{\"status\":\"", status, "\",\"code\":", code.as_str(), ",\"data\":"] {
        out.put(piece);
    }
}

fn end(out: &mut Vec<u8>, settings: &Settings) {
    if let Some(id) = &settings.request_id {
        out.member("id", id);
    }
    // Bare wasm has no clock, and asking for it would panic.
    let system = || {
        if cfg!(all(target_family = "wasm", target_os = "unknown")) {
            UNIX_EPOCH
        } else {
            SystemTime::now()
        }
    };
    out.put(",\"timestamp\":\"");
    timestamp(out, settings.clock.map_or_else(system, |clock| clock()));
    out.put("\",\"version\":\"1.0.0\"}");
}

/// `2022-08-10T16:17:25.620Z`, for a time from 1970 to 9999. Any other is moved to the nearer end.
fn timestamp(out: &mut Vec<u8>, time: SystemTime) {
    const LAST_SECOND: u64 = 253_402_300_799;
    let elapsed = time.duration_since(UNIX_EPOCH).unwrap_or_default();
    let seconds = elapsed.as_secs().min(LAST_SECOND);

    // Counted from 1 March 1600, a leap day is the last day of its year, century and 400 years.
    let mut days = seconds / 86_400 + 135_080;
    let mut year = 1600;
    for (length, years, most) in [(146_097, 400, u64::MAX), (36_524, 100, 3), (1_461, 4, 24), (365, 1, 3)] {
        let periods = (days / length).min(most);
        days -= periods * length;
        year += periods * years;
    }
    let since_march = (days * 5 + 2) / 153;
    let (month, day) = ((since_march + 2) % 12 + 1, days - (since_march * 153 + 2) / 5 + 1);

    let date = [
        (year + u64::from(month <= 2), 4, b'-'),
        (month, 2, b'-'),
        (day, 2, b'T'),
    ];
    let clock = [
        (seconds / 3600 % 24, 2, b':'),
        (seconds / 60 % 60, 2, b':'),
        (seconds % 60, 2, b'.'),
    ];
    for (value, digits, after) in date
        .into_iter()
        .chain(clock)
        .chain([(elapsed.subsec_millis().into(), 3, b'Z')])
    {
        out.extend(
            (0..digits)
                .rev()
                .map(|place| b'0' + (value / 10_u64.pow(place) % 10) as u8),
        );
        out.push(after);
    }
}
