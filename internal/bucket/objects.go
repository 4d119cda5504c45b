package bucket

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"path"
	"time"

	"github.com/minio/minio-go/v7"
)

// Object is one version of a key.
type Object struct {
	Key, ETag string
	Size      int64
}

// List returns every object whose key starts with the prefix, through all pages.
func (b *Bucket) List(ctx context.Context, prefix string) ([]Object, error) {
	var all []Object
	for o := range b.client.ListObjectsIter(ctx, b.name, minio.ListObjectsOptions{Prefix: prefix, Recursive: true}) {
		if o.Err != nil {
			return nil, b.explain(prefix, o.Err)
		}
		all = append(all, Object{o.Key, o.ETag, o.Size})
	}
	return all, ctx.Err() // a cancelled listing just ends
}

// Stat returns the present version of a key.
func (b *Bucket) Stat(ctx context.Context, key string) (Object, error) {
	o, err := b.client.StatObject(ctx, b.name, key, minio.StatObjectOptions{})
	return Object{key, o.ETag, o.Size}, b.explain(key, err)
}

// Read returns a small object and its ETag.
func (b *Bucket) Read(ctx context.Context, key string) (content []byte, etag string, err error) {
	etag, err = b.get(ctx, key, func(body io.Reader) (int64, error) {
		var err error
		content, err = io.ReadAll(body)
		return int64(len(content)), err
	})
	return content, etag, err
}

// get hands an object's body to keep, again from the start whenever it is cut off.
func (b *Bucket) get(ctx context.Context, key string, keep func(io.Reader) (int64, error)) (string, error) {
	for attempt := 0; ; attempt++ {
		etag, cut, err := b.getOnce(ctx, key, keep)
		if !cut || attempt == b.limits.Retries {
			return etag, err
		}
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-time.After(min(minio.DefaultRetryUnit<<attempt, minio.DefaultRetryCap)):
		}
	}
}

func (b *Bucket) getOnce(ctx context.Context, key string, keep func(io.Reader) (int64, error)) (etag string, cut bool, err error) {
	if b.limits.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, b.limits.Timeout)
		defer cancel()
	}
	body, info, _, err := minio.Core{Client: b.client}.GetObject(ctx, b.name, key, minio.GetObjectOptions{})
	if err != nil {
		return "", ctx.Err() != nil || errors.Is(err, io.ErrUnexpectedEOF), b.explain(key, err)
	}
	size, err := keep(body)
	_ = body.Close() // the size shows whether all of it came
	if _, local := errors.AsType[*fs.PathError](err); local {
		return "", false, err
	}
	if err == nil && info.Size >= 0 && size != info.Size {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return "", true, b.explain(key, fmt.Errorf("the download was cut off: %w", err))
	}
	return info.ETag, false, nil
}

// putOptions has the server check each upload against its MD5.
func putOptions(key string) minio.PutObjectOptions {
	return minio.PutObjectOptions{SendContentMd5: true, DisableContentSha256: true, ContentType: mime.TypeByExtension(path.Ext(key))}
}

// Swap writes a small object if its ETag is still the one given, where "" stands for no object.
// ErrConflict can also follow a write that succeeded and whose answer was lost, so read it again.
func (b *Bucket) Swap(ctx context.Context, key, etag string, content []byte) error {
	opts := putOptions(key)
	if etag == "" {
		opts.SetMatchETagExcept("*")
	} else {
		opts.SetMatchETag(etag)
	}
	_, err := b.client.PutObject(ctx, b.name, key, bytes.NewReader(content), int64(len(content)), opts)
	return b.explain(key, err)
}

// Copy duplicates an object on the server.
func (b *Bucket) Copy(ctx context.Context, from Object, to string) error {
	const largestSingleCopy = 5 << 30
	target, source := minio.CopyDestOptions{Bucket: b.name, Object: to}, minio.CopySrcOptions{Bucket: b.name, Object: from.Key}
	var info minio.UploadInfo
	var err error
	if from.Size > largestSingleCopy {
		info, err = b.client.ComposeObject(ctx, target, source)
	} else {
		info, err = b.client.CopyObject(ctx, target, source)
	}
	if err == nil && info.ETag == "" { // S3 can report a failed copy under the status 200
		err = errors.New("the server did not finish the copy")
	}
	return b.explain(to, err)
}

// Remove deletes an object, if it is there.
func (b *Bucket) Remove(ctx context.Context, key string) error {
	err := b.explain(key, b.client.RemoveObject(ctx, b.name, key, minio.RemoveObjectOptions{}))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
