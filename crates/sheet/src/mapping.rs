//! Which column feeds which field.

use tallyhouse_api::import::{IGNORE, ImportKind};

use crate::{
    Refusal,
    field::{self, Field, Holds},
    header, ssn,
    value::word::key,
};

/// Stripe's export has these, and its `Status` is that of a subscription.
const STRIPE_HEADERS: [&str; 5] = ["createdutc", "delinquent", "totalspend", "paymentcount", "cardlast4"];

#[derive(Clone)]
pub struct Target {
    /// The parameter's path.
    pub name: String,
    pub holds: Holds,
}

impl Target {
    fn of(field: &Field) -> Self {
        Self { name: field.name.to_owned(), holds: field.holds }
    }

    fn in_metadata(kind: ImportKind, header: &str) -> Option<Self> {
        let entry = header::metadata_key(header).filter(|_| kind != ImportKind::Usage)?;
        Some(Self { name: format!("metadata.{entry}"), holds: Holds::Text })
    }
}

struct Claim {
    target: Target,
    /// Lower wins. None is the user's own choice, which comes before every guess.
    rank: Option<u8>,
}

pub struct Mapping {
    /// One for each header.
    pub targets: Vec<Option<Target>>,
    pub obstacle: Option<Refusal>,
}

impl Mapping {
    pub fn new(kind: ImportKind, headers: &[String], choices: &[(String, String)]) -> Result<Self, Refusal> {
        let mut claims = guesses(kind, headers);
        for (column, field) in choices {
            let target = chosen_target(kind, column, field)?;
            for index in chosen_columns(headers, column)? {
                claims[index] = target.clone().map(|target| Claim { target, rank: None });
            }
        }
        let is_beaten = |claim: &Claim| {
            claims.iter().flatten().any(|other| other.target.name == claim.target.name && other.rank < claim.rank)
        };
        let winners = claims.iter().map(|claim| claim.as_ref().filter(|claim| !is_beaten(claim)));
        let targets: Vec<_> = winners.map(|claim| claim.map(|claim| claim.target.clone())).collect();
        let obstacle = tie(headers, &targets).or_else(|| missing(kind, &targets));
        Ok(Self { targets, obstacle })
    }
}

/// Whether the headers alone give every field that is required.
pub fn is_complete(kind: ImportKind, headers: &[String]) -> bool {
    let targets: Vec<_> = guesses(kind, headers).into_iter().map(|claim| claim.map(|claim| claim.target)).collect();
    missing(kind, &targets).is_none()
}

fn guesses(kind: ImportKind, headers: &[String]) -> Vec<Option<Claim>> {
    let is_from_stripe = headers.iter().any(|text| STRIPE_HEADERS.contains(&key(text).as_str()));
    let claim = |text: &String| match Target::in_metadata(kind, text) {
        // Metadata is not encrypted.
        Some(_) if ssn::is_suggested_by(text) => None,
        Some(target) => Some(Claim { target, rank: Some(0) }),
        None => header::guess(kind, text)
            .filter(|guess| !(is_from_stripe && guess.field.name == "status"))
            .map(|guess| Claim { target: Target::of(guess.field), rank: Some(guess.rank) }),
    };
    headers.iter().map(claim).collect()
}

fn chosen_target(kind: ImportKind, column: &str, name: &str) -> Result<Option<Target>, Refusal> {
    if name == IGNORE {
        return Ok(None);
    }
    let named = field::all(kind).iter().find(|field| field.name == name || field.export_name() == name);
    named.map(Target::of).or_else(|| Target::in_metadata(kind, name)).map(Some).ok_or_else(|| {
        let names: Vec<_> = field::all(kind).iter().map(|field| field.name).collect();
        let message = format!("The option columns[{column}] must be {IGNORE}, or one of: {}.", names.join(", "));
        Refusal::of_option("columns", message)
    })
}

fn chosen_columns(headers: &[String], column: &str) -> Result<Vec<usize>, Refusal> {
    let matching = |is_match: &dyn Fn(usize) -> bool| (0..headers.len()).filter(|at| is_match(*at)).collect::<Vec<_>>();
    let wanted = key(column);
    let found = match column.strip_prefix('#').and_then(|number| number.parse::<usize>().ok()) {
        Some(position) => matching(&|at| at + 1 == position),
        None if headers.iter().any(|text| text == column) => matching(&|at| headers[at] == column),
        None => matching(&|at| !wanted.is_empty() && key(&headers[at]) == wanted),
    };
    if found.is_empty() {
        return Err(Refusal::of_option(
            "columns",
            format!("The option columns[{column}] names no column of the file."),
        ));
    }
    Ok(found)
}

fn tie(headers: &[String], targets: &[Option<Target>]) -> Option<Refusal> {
    let name = |index: usize| targets[index].as_ref().map(|target| target.name.as_str());
    (0..targets.len()).find_map(|second| {
        let field = name(second)?;
        let first = (0..second).find(|first| name(*first) == Some(field))?;
        let [one, other] = [first, second].map(|index| format!("\"{}\" (#{})", headers[index], index + 1));
        let remedy = format!("Leave one out with an option such as columns[#{}]={IGNORE}.", second + 1);
        Some(Refusal::of_option("columns", format!("The columns {one} and {other} could both be {field}. {remedy}")))
    })
}

fn missing(kind: ImportKind, targets: &[Option<Target>]) -> Option<Refusal> {
    let is_mapped = |name: &&str| targets.iter().flatten().any(|target| target.name == *name);
    let group = field::required(kind).iter().find(|group| !group.iter().any(is_mapped))?;
    let (names, first) = (group.join(" or "), group.first()?);
    let message = format!("No column was found for {names}. Choose one with the option columns[HEADER]={first}.");
    Some(Refusal::of_option("columns", message))
}
