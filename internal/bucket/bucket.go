// Package bucket reads and writes the objects of an S3 bucket. Credentials and the endpoint come from
// the AWS environment variables alone: it reads no profile and asks no metadata service.
package bucket

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/minio/minio-go/v7/pkg/s3utils"
)

// Scheme starts the address of an object.
const Scheme = "s3://"

// ErrConflict reports a conditional write whose condition did not hold.
var ErrConflict = errors.New("another writer changed the object")

// Limits bound each transfer.
type Limits struct {
	// Retries is how many times a throttled or broken request is repeated.
	Retries int
	// Timeout, unless zero, is the longest that one attempt to download may take.
	Timeout time.Duration
}

// Bucket is a client of one bucket. Keys are whole, from the top of the bucket.
type Bucket struct {
	client  *minio.Client
	name    string
	limits  Limits
	secrets []string
}

// Open splits s3://bucket/key into a client and the key. It sends no request.
func Open(address string, limits Limits) (*Bucket, string, error) {
	rest, ok := strings.CutPrefix(address, Scheme)
	name, key, _ := strings.Cut(rest, "/")
	if !ok || s3utils.CheckValidBucketName(name) != nil || strings.Contains(name, ":") {
		// The address is not quoted, since it may hold credentials.
		return nil, "", errors.New("the address names no S3 bucket; write it like s3://bucket/prefix, with the credentials in the environment")
	}
	id, secret, token := os.Getenv("AWS_ACCESS_KEY_ID"), os.Getenv("AWS_SECRET_ACCESS_KEY"), os.Getenv("AWS_SESSION_TOKEN")
	if id == "" || secret == "" {
		return nil, "", fmt.Errorf("no credentials for %s%s; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY", Scheme, name)
	}
	endpoint, err := url.Parse(cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "https://s3.amazonaws.com"))
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || endpoint.Host == "" || endpoint.User != nil || len(endpoint.Path) > 1 || endpoint.RawQuery != "" {
		return nil, "", errors.New("AWS_ENDPOINT_URL_S3 or AWS_ENDPOINT_URL is no endpoint; write it like https://storage.example.org:9000, with no user or path")
	}
	b := &Bucket{name: name, limits: limits, secrets: []string{token, secret, id}}
	b.client, err = minio.New(endpoint.Host, &minio.Options{
		Creds: credentials.NewStaticV4(id, secret, token), Secure: endpoint.Scheme == "https", Transport: transport,
		Region: cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION"), "us-east-1"), MaxRetries: limits.Retries + 1,
	})
	if err != nil {
		return nil, "", b.explain(key, err)
	}
	return b, key, nil
}

// Address returns a key as people write it.
func (b *Bucket) Address(key string) string { return Scheme + b.name + "/" + key }

// Endpoint returns the server's URL.
func (b *Bucket) Endpoint() string { return b.client.EndpointURL().String() }

// explain names the object and the fix, and drops any credential that the server echoed.
// A missing object is fs.ErrNotExist; a missing bucket is not.
func (b *Bucket) explain(key string, err error) error {
	if err == nil {
		return nil
	}
	fix := "check the network, AWS_ENDPOINT_URL and AWS_REGION"
	switch response := minio.ToErrorResponse(err); {
	case errors.Is(err, context.Canceled):
		return context.Canceled
	case response.Code == "NoSuchKey":
		return fmt.Errorf("%s: %w", b.Address(key), fs.ErrNotExist)
	case response.StatusCode == http.StatusPreconditionFailed, response.Code == "ConditionalRequestConflict":
		return fmt.Errorf("%s: %w", b.Address(key), ErrConflict)
	case response.Code == "NoSuchBucket":
		fix = "create the bucket, or correct its name"
	case response.StatusCode == http.StatusForbidden:
		fix = "check the credentials and what they may do"
	}
	text := err.Error()
	for _, secret := range b.secrets {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "***")
		}
	}
	return fmt.Errorf("%s: %s; %s", b.Address(key), strings.TrimSuffix(text, "."), fix)
}

// longestSilence ends a connection on which nothing moves, however long a live transfer takes.
const longestSilence = time.Minute

var transport = &http.Transport{
	Proxy: http.ProxyFromEnvironment, DisableCompression: true, MaxIdleConnsPerHost: 8, IdleConnTimeout: longestSilence / 2,
	DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := (&net.Dialer{Timeout: 10 * time.Second}).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return watched{conn}, nil
	},
}

// watched is a connection whose deadline moves on with each read and write.
type watched struct{ net.Conn }

func (c watched) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(longestSilence)) // fails only if closed, which Read reports
	return c.Conn.Read(p)
}

func (c watched) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(longestSilence))
	return c.Conn.Write(p)
}
