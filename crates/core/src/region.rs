//! The states of the US and the provinces of Canada, which people write by name or by code.

const UNITED_STATES: &str = "AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,\
    DE Delaware,DC District of Columbia,FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,IA Iowa,\
    KS Kansas,KY Kentucky,LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,\
    MO Missouri,MT Montana,NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,NY New York,\
    NC North Carolina,ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,RI Rhode Island,SC South Carolina,\
    SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,VA Virginia,WA Washington,WV West Virginia,WI Wisconsin,\
    WY Wyoming,AS American Samoa,GU Guam,MP Northern Mariana Islands,PR Puerto Rico,VI Virgin Islands";

const CANADA: &str = "AB Alberta,BC British Columbia,MB Manitoba,NB New Brunswick,NL Newfoundland and Labrador,\
    NT Northwest Territories,NS Nova Scotia,NU Nunavut,ON Ontario,PE Prince Edward Island,QC Quebec,SK Saskatchewan,\
    YT Yukon";

/// The code and the name of a state that is given by either.
pub fn state(country: &str, text: &str) -> Option<(&'static str, &'static str)> {
    let states = match country {
        "US" => UNITED_STATES,
        "CA" => CANADA,
        _ => return None,
    };
    let text = text.trim().replace(['é', 'É'], "e");
    let mut states = states.split(',').filter_map(|entry| entry.split_once(' '));
    states.find(|(code, name)| code.eq_ignore_ascii_case(&text) || name.eq_ignore_ascii_case(&text))
}

pub fn same_state(country: &str, one: &str, other: &str) -> bool {
    let spelling = |text: &str| state(country, text).map_or(text, |(code, _)| code).to_lowercase();
    spelling(one) == spelling(other)
}
