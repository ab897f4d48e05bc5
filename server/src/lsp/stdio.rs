//! The server in the binary: a tokio runtime, and `Content-Length` framing on standard input and output.

use std::io::{self, BufRead, BufReader, Read};
use std::process::ExitCode;

use tokio::fs::File;
use tokio::io::AsyncWriteExt;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::runtime::MAX_JOBS;
use super::transport::{self, Input};
use super::{backend, client_process, decode};

/// Far more than a file of the greatest size, escaped. A longer frame is skipped without being kept.
const MAX_FRAME_BYTES: u64 = 256 << 20;
const MAX_HEADER_BYTES: u64 = 1 << 16;
const READ_BUFFER_BYTES: usize = 1 << 20;

/// The stack of a main thread on Linux, so that a job can do whatever a command can.
const STACK_BYTES: usize = 8 << 20;

/// One reads and one writes.
const IO_THREADS: usize = 2;

/// Serves until `exit`, the end of the input, or the end of the client's process. It succeeds if `shutdown` came first.
pub fn serve(client_process: Option<u32>) -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_BYTES)
        .max_blocking_threads(MAX_JOBS + IO_THREADS)
        .build();
    match runtime.and_then(|runtime| Ok((runtime, unbuffered_stdout()?))) {
        Ok((runtime, output)) => {
            let status = runtime.block_on(run(output, client_process));
            // Dropping the runtime would wait for the reader, and for every job.
            runtime.shutdown_background();
            status
        }
        Err(error) => {
            eprintln!("ll1: cannot start the language server: {error}");
            ExitCode::from(2)
        }
    }
}

async fn run(mut output: File, client_process: Option<u32>) -> ExitCode {
    let (sender, input) = unbounded_channel();
    // `tokio::io::stdin` reads only when it is polled. This keeps reading during an analysis, so that all the edits made
    // meanwhile are analysed together, and while the output is full, so that the client and the server cannot deadlock.
    tokio::task::spawn_blocking(move || read_frames(&sender));
    let write_frame = async move |message: String| {
        output.write_all(format!("Content-Length: {}\r\n\r\n{message}", message.len()).as_bytes()).await?;
        output.flush().await
    };
    let server = backend::service();
    let session = server.0.inner().session.clone();
    let is_connected = tokio::select! {
        biased;
        served = transport::serve(server, input, write_frame) => served.is_ok(),
        id = client_process::wait_for_exit(client_process, &session) => {
            // Standard error may have closed with that process.
            _ = io::Write::write_fmt(&mut io::stderr(), format_args!("ll1: the editor's process {id} has ended\n"));
            true
        }
    };
    if is_connected && session.workspace().is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Standard output, without the line buffering that would split each message into two writes.
fn unbuffered_stdout() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
    Ok(File::from_std(handle.into()))
}

/// Returns at the end of the input, or when the transport has stopped.
fn read_frames(sender: &UnboundedSender<Input>) -> Option<()> {
    let mut input = BufReader::with_capacity(READ_BUFFER_BYTES, io::stdin().lock());
    loop {
        let (length, mut body) = (read_header(&mut input)?, Vec::new());
        let mut frame = (&mut input).take(length);
        let read = if length > MAX_FRAME_BYTES {
            io::copy(&mut frame, &mut io::sink())
        } else {
            frame.read_to_end(&mut body).map(|read| read as u64)
        };
        if read.ok()? != length {
            return None;
        }
        sender.send(Input::Message(decode::message(&body))).ok()?;
        if input.buffer().iter().all(u8::is_ascii_whitespace) {
            sender.send(Input::Idle).ok()?;
        }
    }
}

/// Returns the next `Content-Length`. It skips everything up to a valid header, so it resynchronises after garbage.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}
