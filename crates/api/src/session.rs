//! The console's sign-in.

use tallyhouse_core::text::{Email, Password, Slug};

use crate::{Deleted, Fields, NoParams, Request};

endpoints! {
    SignIn: Post "/v1/session", Credentials => Session;
    GetSession: Get "/v1/session", NoParams => Session;
    /// Remembers the mode for the user's next visit.
    ChooseMode: Patch "/v1/session", ModeChoice => Session;
    SignOut: Delete "/v1/session", NoParams => Deleted;
}

tallyhouse_core::keywords! {
    Mode { Sandbox = "sandbox", Live = "live" }
}

objects! {
    pub struct Session {
        pub object: String,
        pub user: String,
        pub email: String,
        /// The merchant's slug.
        pub merchant: String,
        /// The mode last used.
        pub mode: Mode,
    }
}

pub struct Credentials {
    pub email: Email,
    pub password: Password,
    /// Needed only when the same email and password open several merchants.
    pub merchant: Option<Slug>,
}

impl Request for Credentials {
    type Current = ();
    fn read(f: &mut Fields, (): &()) -> Option<Self> {
        let (email, password, merchant) = (f.required("email"), f.required("password"), f.optional("merchant"));
        Some(Self { email: email?, password: password?, merchant })
    }
}

pub struct ModeChoice(pub Mode);

impl Request for ModeChoice {
    type Current = ();
    fn read(f: &mut Fields, (): &()) -> Option<Self> {
        f.required("mode").map(Self)
    }
}
