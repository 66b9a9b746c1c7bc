//! The team, keys, embed tokens and history.

use tallyhouse_api::{embed::*, history::*, team::*};
use tallyhouse_engine::{
    access::{embed, keys, team},
    history, to_json,
};

use crate::routing::{Handler, Routes};

pub fn add(routes: &mut Routes) {
    routes.add::<ListUsers>(|op, [], _| team::users(op));
    routes.insert::<UpdateUser>(Handler::Stepped(|engine, caller, incoming| {
        let RoleChange(role) = incoming.parse()?;
        to_json(&engine.change_team(caller, |team| team.set_role(&incoming.ids[0], role))?)
    }));
    routes.insert::<RemoveUser>(Handler::Stepped(|engine, caller, incoming| {
        to_json(&engine.change_team(caller, |team| team.remove(&incoming.ids[0]))?)
    }));
    routes.add::<ListInvitations>(|op, [], _| team::invitations(op));
    routes.insert::<InviteUser>(Handler::Stepped(|engine, caller, incoming| {
        to_json(&engine.change_team(caller, |team| team.invite(incoming.parse()?))?)
    }));
    routes.insert::<WithdrawInvitation>(Handler::Stepped(|engine, caller, incoming| {
        to_json(&engine.change_team(caller, |team| team.withdraw(&incoming.ids[0]))?)
    }));

    routes.add::<CreateApiKey>(|op, [], call| keys::create(op, call.request()?));
    routes.add::<ListApiKeys>(|op, [], _| keys::list(op));
    routes.add::<UpdateApiKey>(|op, [id], call| keys::rename(op, &id, call.request()?));
    routes.add::<RevokeApiKey>(|op, [id], _| keys::revoke(op, &id));

    routes.add::<CreateEmbedToken>(|op, [], call| embed::create(op, call.request()?));
    routes.add::<GetEmbedSession>(|op, [], _| embed::session(op));
    routes.add::<ListHistory>(|op, [], call| call.list(|query| history::list(op, query)));
}
