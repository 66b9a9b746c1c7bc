//! The words for who is acting, and for what they may reach.

keywords! {
    Role { Viewer = "viewer", Admin = "admin", Owner = "owner" }
}

keywords! {
    /// The parts of the console that an embed token can open.
    Section {
        Customers = "customers",
        Accounts = "accounts",
        Products = "products",
        Subscriptions = "subscriptions",
        Meters = "meters",
        Usage = "usage",
        Credits = "credits",
        Invoices = "invoices",
        Reports = "reports",
    }
}

keywords! {
    ActorKind {
        Command = "command",
        Scheduler = "scheduler",
        User = "user",
        ApiKey = "api_key",
        EmbedToken = "embed_token",
    }
}
