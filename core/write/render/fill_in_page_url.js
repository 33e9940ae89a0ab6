// Without site_url, only the browser knows the page's address.
for (const code of document.querySelectorAll("details code")) {
  if (code.textContent.trim() === "lp run PAGE_URL") {
    code.textContent = "lp run " + location.href.split("#")[0];
  }
}
