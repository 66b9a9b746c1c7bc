//! The people at a customer who get its mail.

use crate::{Deleted, Fields, Mail, NoParams, Request, Text};

endpoints! {
    ListContacts: Get "/v1/customers/{id}/contacts", NoParams => Contacts;
    AddContact: Post "/v1/customers/{id}/contacts", ContactDraft => Contact;
    UpdateContact: Patch "/v1/customers/{id}/contacts/{contact_id}", ContactDraft => Contact;
    DeleteContact: Delete "/v1/customers/{id}/contacts/{contact_id}", NoParams => Deleted;
}

pub const MAX_CONTACTS: usize = 100;

objects! {
    pub struct Contacts {
        pub data: Vec<Contact>,
    }
}

macro_rules! contact_object {
    (texts { $($text:ident: $max:literal),+ } flags { $($flag:ident),+ }) => {
        objects! {
            pub struct Contact {
                pub id: String,
                pub object: String,
                pub email: String,
                $(pub $text: Option<String>,)+
                $(pub $flag: bool,)+
            }
        }

        fn read_plain_fields(f: &mut Fields, old: Contact) -> Contact {
            Contact {
                $($text: f.over::<Text<$max>, _>(stringify!($text), old.$text),)+
                $($flag: f.optional(stringify!($flag)).unwrap_or(old.$flag),)+
                ..old
            }
        }
    };
}

tallyhouse_core::with_plain_contact_fields!(contact_object);

/// A contact as it will be once the request is applied. A new one's id is empty unless it was chosen.
pub struct ContactDraft(pub Contact);

impl Request for ContactDraft {
    type Current = Option<Contact>;

    fn read(f: &mut Fields, current: &Option<Contact>) -> Option<Self> {
        let chosen_id = f.optional::<Text<150>>("id").map(String::from);
        let email = f.required_over::<Mail<70>, _>("email", current.as_ref().map(|old| old.email.clone()));
        let new = || Contact { id: chosen_id.unwrap_or_default(), object: "contact".into(), ..Contact::default() };
        let contact = read_plain_fields(f, current.clone().unwrap_or_else(new));
        Some(Self(Contact { email: email?, ..contact }))
    }
}
