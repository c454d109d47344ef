// Runs in the page with the visitor's cookie, and with the id of the study that this tab works on.
(cookie, study) => {
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = cookie + secure;

  // The address names the study, so that a refresh finds it. Streamlit would drop it at each change of page, and
  // putting it back from the server would make the Back button take two clicks.
  const withStudy = (address) => {
    const url = new URL(address ?? location.href, location.href);
    url.searchParams.delete("key");
    url.searchParams.delete("study");
    if (window.relcoreStudy) url.searchParams.set("study", window.relcoreStudy);
    return url.href;
  };
  const stamp = () => history.replaceState(history.state, "", withStudy());

  const keepStudyInAddress = () => {
    const push = history.pushState.bind(history);
    const replace = history.replaceState.bind(history);
    history.replaceState = (state, title, address) => replace(state, title, withStudy(address));
    history.pushState = (state, title, address) => {
      const url = withStudy(address);
      (url === location.href ? replace : push)(state, title, url);
    };
    addEventListener("popstate", stamp);
  };

  // Streamlit reconnects to a restarted server without drawing the page again, and its downloads are then dead.
  const reloadOnReconnecting = () => {
    const app = document.querySelector("[data-testid=stApp]");
    let isLeaving = false;
    addEventListener("beforeunload", () => (isLeaving = true));
    addEventListener("pageshow", () => (isLeaving = false));
    new MutationObserver(() => {
      const hasCookie = document.cookie.includes(cookie.split("=")[0]); // Without it a reload would lose the work.
      if (app.dataset.testConnectionState === "CONNECTED" && hasCookie && !isLeaving) location.reload();
    }).observe(app, { attributeFilter: ["data-test-connection-state"] });
  };

  if (!("relcoreStudy" in window)) {
    keepStudyInAddress();
    reloadOnReconnecting();
  }
  window.relcoreStudy = study;
  stamp();
}
