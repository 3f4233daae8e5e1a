// Knows when the page is at rest. One action can set off several exchanges with R, each of which
// redraws something, so a test that goes on at the first sight of its answer races the others.

// Runs in the page, before its own scripts.
function watchActivity() {
  // Shiny holds typing and sizes back on short timers. Longer ones only fade things out.
  const timers = new Set();
  const start = window.setTimeout;
  window.setTimeout = (work, delay = 0, ...values) => {
    const timer = start(work, delay, ...values);
    if (delay <= 500) {
      timers.add(timer);
      start(() => timers.delete(timer), delay);
    }
    return timer;
  };

  let messages = 0;
  window.WebSocket = class extends WebSocket {
    constructor(...values) {
      super(...values);
      this.addEventListener("message", () => { messages += 1; });
    }

    send(data) {
      messages += 1;
      super.send(data);
    }
  };

  // R answers in order, and refuses an unknown request without doing any work.
  const roundTrip = () => new Promise((done) => Shiny.shinyapp.makeRequest("ping", [], done, done));
  const isWaiting = () => timers.size > 0 || jQuery.active > 0 || !Shiny.shinyapp.isConnected() ||
    document.documentElement.classList.contains("shiny-busy");

  // R may answer the first request before it sends the outputs that are due, but not the second.
  window.isAtRest = async () => {
    if (isWaiting()) return false;
    const before = messages;
    await roundTrip();
    await roundTrip();
    return messages === before + 4 && !isWaiting();
  };
}

export const watchForRest = (context) => context.addInitScript(watchActivity);

export const isAtRest = (page) => page.evaluate(() => window.isAtRest());
