// Copies the user's files into the trial's folder.
import { button, bytes, h } from "./dom.js";
import { TOKEN, app, refresh } from "./server.js";

// Resolves to the name that it was given. `watch` is handed the request, for its progress and to cancel it.
export function upload(file, watch = () => {}) {
  return new Promise((resolve, reject) => {
    const limit = app.about.max_upload_bytes;
    if (file.size > limit) throw new Error(`${file.name} is over ${bytes(limit)}. Copy it into ${app.trial.path} yourself.`);
    const request = new XMLHttpRequest();
    request.open("PUT", `api/upload?${new URLSearchParams({ trial: app.name, name: file.name })}`);
    request.setRequestHeader(...Object.entries(TOKEN)[0]);
    request.onload = () => {
      const answer = request.status === 200 ? JSON.parse(request.responseText) : { refused: request.responseText };
      if (answer.refused) reject(new Error(answer.refused));
      else refresh().then(() => resolve(answer.name), reject);
    };
    request.onerror = () => reject(new Error(`${file.name} could not be copied. Is it a file, and is there room on the disk?`));
    request.onabort = () => reject(new Error(`The copy of ${file.name} was cancelled.`));
    watch(request);
    request.send(file);
  });
}

export function filePicker(text, take, { accept = null, ...more } = {}) {
  const picker = h("input", { type: "file", hidden: true, accept, onchange: () => { take(picker.files[0]); picker.value = ""; } });
  return [button(text, () => picker.click(), more), picker];
}

// A file that is dropped beside its mark must not replace the page.
export function onDrop(take) {
  document.ondrop = async (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    for (const file of [...event.dataTransfer.files]) await take(file);
  };
  app.leave = () => onDrop(() => {});
}

document.ondrop = (event) => event.preventDefault();
document.ondragover = (event) => { event.preventDefault(); document.body.classList.add("dropping"); };
document.ondragleave = () => document.body.classList.remove("dropping");
