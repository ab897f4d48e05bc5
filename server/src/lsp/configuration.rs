//! Keeps the settings in step with the client's.

use lsp_types::notification::{DidChangeConfiguration, Notification};
use lsp_types::{ConfigurationItem, Registration};
use serde_json::json;

use super::session::Session;
use super::settings::{SECTION, Settings};
use super::{publish, runtime};

/// Asks the client to send `workspace/didChangeConfiguration`. Some do so only when asked.
pub fn register(session: &Session) {
    if !session.workspace().capabilities.registers_configuration {
        return;
    }
    let registration = Registration {
        id: DidChangeConfiguration::METHOD.to_owned(),
        method: DidChangeConfiguration::METHOD.to_owned(),
        register_options: Some(json!({"section": SECTION})),
    };
    let client = session.client.clone();
    runtime::spawn_eagerly(async move { _ = client.register_capability(vec![registration]).await });
}

/// Asks the client for the settings, and applies them when it answers, which may be never.
pub async fn fetch(session: &Session) {
    let request = {
        let mut workspace = session.workspace();
        if !workspace.capabilities.has_configuration {
            return;
        }
        workspace.settings_requests += 1;
        workspace.settings_requests
    };
    let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
    let sections = session.client.configuration(vec![item]).await.unwrap_or_default();
    let is_latest = session.workspace().settings_requests == request;
    if is_latest && let Some(settings) = sections.first().and_then(Settings::read) {
        apply(session, settings);
    }
}

pub fn apply(session: &Session, new: Settings) {
    let mut workspace = session.workspace();
    let old = std::mem::replace(&mut workspace.settings, new);
    if old != new && workspace.capabilities.refreshes_hints {
        let client = session.client.clone();
        runtime::spawn_eagerly(async move { _ = client.inlay_hint_refresh().await });
    }
    if (old.lookahead, old.max_diagnostics, old.hide_answers) != (new.lookahead, new.max_diagnostics, new.hide_answers)
    {
        for document in workspace.documents.values_mut() {
            document.apply_new_settings();
        }
        drop(workspace);
        publish::changed_documents(session);
    }
}
