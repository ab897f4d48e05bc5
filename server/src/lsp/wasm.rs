//! The server in WebAssembly: the host writes commands as JSON, and gets effects back. `editors/wasm/` is that host.
//!
//! One instance of the module runs the service, and others run its jobs. A panic aborts an instance, so the host keeps
//! a saved state from which a new one takes over.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use futures::FutureExt;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower::Service;
use tower_lsp::jsonrpc::Request;

use super::capabilities::Capabilities;
use super::document::Document;
use super::positions::Positions;
use super::runtime::wasm::{self as runtime, Effect, PackedDocument, emit, from_json, to_json};
use super::session::Session;
use super::settings::Settings;
use super::transport::{self, Input};
use super::workspace::Workspace;
use super::{backend, configuration, decode};

/// The strings in `Finish`, `Restore` and `Run` came from effects, and the host only carries them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Command {
    Receive(String),
    /// No more messages are waiting.
    Idle,
    /// A timer is due.
    Wake(u32),
    Finish {
        id: u32,
        outcome: Option<String>,
    },
    Save,
    /// It is the first command, if it comes at all.
    Restore(String),
    Run(String),
}

thread_local! {
    static COMMAND: RefCell<Vec<u8>> = {
        std::panic::set_hook(Box::new(|panic| emit(&Effect::Log { text: &panic.to_string() })));
        RefCell::default()
    };
    static SERVER: OnceCell<Server> = const { OnceCell::new() };
}

/// Makes room for the next command, which the caller then writes there.
#[unsafe(no_mangle)]
extern "C" fn reserve_command(length: usize) -> *mut u8 {
    COMMAND.with_borrow_mut(|command| {
        *command = vec![0; length];
        command.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
extern "C" fn run_command() {
    let command = decode::parse(&COMMAND.take()).expect("the host sends only the commands that are declared here");
    SERVER.with(|cell| {
        let server = || cell.get_or_init(|| Server::start(None));
        match command {
            Command::Receive(message) => _ = server().input.send(Input::Message(decode::message(message.as_bytes()))),
            Command::Idle => _ = server().input.send(Input::Idle),
            Command::Wake(id) => runtime::wake_timer(id),
            Command::Finish { id, outcome } => runtime::finish_job(id, outcome),
            Command::Save => emit(&Effect::Saved { saved: &to_json(&Saved::new(&server().session.workspace())) }),
            Command::Restore(saved) => _ = cell.set(Server::start(Some(from_json(&saved)))),
            Command::Run(work) => emit(&Effect::Ran { outcome: &runtime::run_packed_job(&work) }),
        }
    });
    runtime::run_tasks();
}

struct Server {
    input: UnboundedSender<Input>,
    session: Session,
}

impl Server {
    fn start(saved: Option<Saved>) -> Server {
        let (mut service, socket) = backend::service();
        let session = service.inner().session.clone();
        if let Some(saved) = saved {
            // tower-lsp serves nothing before `initialize`, and the client will not send it again.
            let initialize = Request::build("initialize").id(0).params(json!({"capabilities": {}})).finish();
            service.call(initialize).now_or_never();
            *session.workspace() = saved.into_workspace();
            let session = session.clone();
            runtime::spawn(async move { configuration::fetch(&session).await });
        }
        let (input, receiver) = unbounded_channel();
        let write = async |message: String| {
            emit(&Effect::Send { message: &message });
            Ok(())
        };
        runtime::spawn(transport::serve((service, socket), receiver, write).map(drop));
        Server { input, session }
    }
}

/// What a new instance needs to take over from one that has crashed.
#[derive(Serialize, Deserialize)]
struct Saved {
    documents: Vec<PackedDocument>,
    samples: Vec<PackedDocument>,
    capabilities: Capabilities,
    settings: Settings,
    last_revision: u64,
}

impl Saved {
    fn new(workspace: &Workspace) -> Saved {
        let documents = workspace.documents.iter().map(|(uri, document)| PackedDocument {
            uri: uri.clone(),
            version: document.version,
            revision: document.revision,
            text: document.positions.text(),
        });
        let samples = workspace.open_samples.values().map(|sample| PackedDocument {
            uri: sample.uri.clone(),
            version: sample.version,
            revision: sample.revision,
            text: sample.positions.text(),
        });
        Saved {
            documents: documents.collect(),
            samples: samples.collect(),
            capabilities: Capabilities::clone(&workspace.capabilities),
            settings: workspace.settings,
            last_revision: workspace.last_revision,
        }
    }

    fn into_workspace(self) -> Workspace {
        let Saved { documents, samples, capabilities, settings, last_revision } = self;
        let unpack = |packed: PackedDocument| {
            let positions = Positions::new(&packed.text, capabilities.encoding);
            (packed.uri, Document::new(positions, packed.version, packed.revision))
        };
        let documents = documents.into_iter().map(unpack).collect();
        let mut workspace = Workspace {
            documents,
            capabilities: Arc::new(capabilities),
            settings,
            last_revision,
            ..Workspace::default()
        };
        for sample in samples {
            workspace.open_sample(sample.uri, sample.version, &sample.text);
        }
        workspace
    }
}
