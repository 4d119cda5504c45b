package fetch

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"
)

const mostRedirects = 10

// headerFor builds each hop's header afresh, because the client would otherwise pass custom headers,
// and the query in Referer, to any host.
func (r Request) headerFor(to *url.URL, kept *localCopy) http.Header {
	header := http.Header{"User-Agent": {"tailrace"}}
	if sameService(r.URL, to) {
		maps.Copy(header, r.Header)
	}
	if kept.revalidates(to) {
		kept.addConditions(header)
	}
	return header
}

// sameService allows the same host and port, and the usual step up from HTTP to HTTPS.
func sameService(from, to *url.URL) bool {
	return strings.EqualFold(from.Host, to.Host) && (from.Scheme == to.Scheme || to.Scheme == "https")
}

func checkRedirect(next *http.Request, via []*http.Request) error {
	switch {
	case len(via) > mostRedirects:
		return refusal{fmt.Errorf("the server redirects more than %d times; give the file's final URL", mostRedirects)}
	case via[len(via)-1].URL.Scheme == "https" && next.URL.Scheme != "https":
		return refusal{errors.New("the server redirects from HTTPS to an unencrypted address; give that address if you trust it")}
	default:
		return nil
	}
}
