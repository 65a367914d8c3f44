// Keeps a chosen file in the browser while the page reloads after a lost connection.
//
// Only IndexedDB can hold a file. Its name stands in sessionStorage, which tells this tab that the
// file is its own, and the time in localStorage, so that any tab can clear away a forgotten one.

import { quietly } from "../plots/look.js";

const SPARE_KEY = "hebb-lab.v1.spare-file";
const SPARE_LIFE_MS = 3_600_000;

/**
 * Does one thing to the store, and resolves to its result, or to nothing if the browser refuses.
 * @param {(store: IDBObjectStore) => IDBRequest} request
 * @returns {Promise<any>}
 */
function inSpareStore(request) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(SPARE_KEY);
    opening.onerror = reject;
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onsuccess = () => resolve(opening.result);
  })
    .then((/** @type {IDBDatabase} */ database) => new Promise((resolve, reject) => {
      const transaction = database.transaction("files", "readwrite");
      const asked = request(transaction.objectStore("files"));
      transaction.oncomplete = () => resolve(asked.result);
      transaction.onabort = reject;
      database.close(); // which waits for the transaction
    }))
    .catch(() => {});
}

/** @param {File} file */
export function keepSpareFile(file) {
  quietly(() => sessionStorage.setItem(SPARE_KEY, file.name));
  quietly(() => localStorage.setItem(SPARE_KEY, `${Date.now()}`));
  return inSpareStore((store) => store.put(file, file.name));
}

export function dropSpareFile() {
  const name = quietly(() => sessionStorage.getItem(SPARE_KEY));
  if (!name) return;
  quietly(() => sessionStorage.removeItem(SPARE_KEY));
  inSpareStore((store) => store.delete(name));
}

/**
 * The file that this tab kept before it reloaded, if any. One that is gone has only its name.
 * @returns {Promise<File | string | undefined>}
 */
export async function spareFile() {
  const name = quietly(() => sessionStorage.getItem(SPARE_KEY));
  if (name) return (await inSpareStore((store) => store.get(name))) ?? name;
  const keptAt = Number(quietly(() => localStorage.getItem(SPARE_KEY)));
  if (keptAt && Date.now() - keptAt > SPARE_LIFE_MS) {
    quietly(() => localStorage.removeItem(SPARE_KEY));
    quietly(() => indexedDB.deleteDatabase(SPARE_KEY));
  }
  return undefined;
}
