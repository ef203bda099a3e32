package cluster

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// What a cluster keeps on the server.
const (
	taskStream   = "FATHOM_TASKS"   // a work queue; subjects are taskPrefix + JOB.NUMBER
	reportStream = "FATHOM_REPORTS" // a work queue; subjects are reportPrefix + CLIENT
	jobBucket    = "FATHOM_JOBS"    // a key for each live job, with its best value
	blobBucket   = "FATHOM_BLOBS"   // what is too large for a message; names start with JOB.
	workerGroup  = "workers"

	taskPrefix    = "fathom.task."
	reportPrefix  = "fathom.report."
	rollCall      = "fathom.present" // some worker answers
	idleAnnounced = "fathom.idle"    // one search that can be split hears it
)

// Lengths of time, in heartbeats.
const (
	ackBeats   = 3  // until a silent worker's task is delivered again
	leaseBeats = 15 // until a silent caller's job ends
	renewBeats = 2  // between a caller's renewals of that lease
)

// retryPause is the wait before the server is tried again.
const retryPause = 100 * time.Millisecond

// link is a connection with its streams and buckets. Those are known by name,
// so they stay usable when provision has had to make them anew.
type link struct {
	Config
	place   string // the servers' addresses, without secrets
	conn    *nats.Conn
	js      jetstream.JetStream
	tasks   jetstream.Stream
	reports jetstream.Stream
	jobs    jetstream.KeyValue
	blobs   jetstream.ObjectStore
	blobLog jetstream.Stream // underlies blobs
}

func dial(ctx context.Context, c Config, role string) (*link, error) {
	c, err := c.withDefaults()
	if err != nil {
		return nil, err
	}
	place, err := withoutSecrets(c.URL)
	if err != nil {
		return nil, err
	}
	l := &link{Config: c, place: place}
	if l.conn, err = nats.Connect(c.URL, c.natsOptions(role)...); err != nil {
		return nil, c.connectionError(place, err)
	}
	if err := l.open(ctx); err != nil {
		l.conn.Close()
		return nil, fmt.Errorf("cluster: setting up JetStream at %s (it must be enabled, as by nats-server -js): %w", place, err)
	}
	c.Logger.Info("connected", "server", place)
	return l, nil
}

// withoutSecrets returns the servers' addresses. It also keeps a malformed URL
// from the NATS client, whose error would quote it whole.
func withoutSecrets(urls string) (string, error) {
	var hosts []string
	for text := range strings.SplitSeq(urls, ",") {
		if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		u, err := url.Parse(text)
		// An unescaped comma or slash in a password leaves a part of it where the host belongs.
		if err != nil || u.Host == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") || u.User == nil && strings.Contains(urls, "@") {
			return "", errors.New("cluster: the URL is malformed; expected nats://[USER:PASSWORD@]HOST:PORT, with special characters percent-encoded")
		}
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ","), nil
}

func (c Config) natsOptions(role string) []nats.Option {
	options := []nats.Option{
		nats.Name("fathom " + role), nats.MaxReconnects(-1), nats.ReconnectWait(retryPause),
		nats.ReconnectBufSize(-1), // While the server is away, sending fails and is tried again.
		nats.PingInterval(ackBeats * c.Heartbeat),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				c.Logger.Warn("lost the server", "cause", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { c.Logger.Info("reconnected") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.Logger.Warn("connection fault", "cause", err) }),
	}
	if c.Token != "" {
		options = append(options, nats.Token(c.Token))
	}
	if c.Credentials != "" {
		options = append(options, nats.UserCredentials(c.Credentials))
	}
	if c.CA != "" {
		options = append(options, nats.RootCAs(c.CA))
	}
	if c.Cert != "" {
		options = append(options, nats.ClientCert(c.Cert, c.Key))
	}
	return append(options, c.Options...)
}

func (l *link) open(ctx context.Context) (err error) {
	if l.js, err = jetstream.New(l.conn); err != nil {
		return err
	}
	queue, err := l.provision(ctx)
	if err != nil {
		return err
	}
	l.Heartbeat = queue.CachedInfo().Config.AckWait / ackBeats
	var errs [5]error
	l.tasks, errs[0] = l.js.Stream(ctx, taskStream)
	l.reports, errs[1] = l.js.Stream(ctx, reportStream)
	l.jobs, errs[2] = l.js.KeyValue(ctx, jobBucket)
	l.blobs, errs[3] = l.js.ObjectStore(ctx, blobBucket)
	l.blobLog, errs[4] = l.js.Stream(ctx, "OBJ_"+blobBucket)
	return errors.Join(errs[:]...)
}

// provision makes whatever the server lacks, and returns the workers' queue.
// What exists is left as it is, so an operator may give it replicas or limits.
func (l *link) provision(ctx context.Context) (jetstream.Consumer, error) {
	ctx, cancel := l.attempt(ctx)
	defer cancel()
	lease := leaseBeats * l.Heartbeat
	var errs [4]error
	_, errs[0] = l.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: taskStream, Subjects: []string{taskPrefix + ">"}, Retention: jetstream.WorkQueuePolicy,
	})
	_, errs[1] = l.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: reportStream, Subjects: []string{reportPrefix + ">"}, Retention: jetstream.WorkQueuePolicy, MaxAge: 4 * lease,
	})
	_, errs[2] = l.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: jobBucket, TTL: max(lease, time.Second)})
	_, errs[3] = l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: blobBucket})
	for _, err := range errs {
		if err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) && !errors.Is(err, jetstream.ErrBucketExists) {
			return nil, err
		}
	}
	queue, err := l.js.CreateConsumer(ctx, taskStream, jetstream.ConsumerConfig{
		Durable: workerGroup, AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackBeats * l.Heartbeat, MaxAckPending: -1, MaxWaiting: 1 << 16,
	})
	if errors.Is(err, jetstream.ErrConsumerExists) {
		return l.js.Consumer(ctx, taskStream, workerGroup)
	}
	return queue, err
}

// attempt bounds one exchange with the server, whose answer a restart would lose.
func (l *link) attempt(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, max(ackBeats*l.Heartbeat, 2*time.Second))
}

// pause waits, and reports whether ctx still lasts.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// inlet pulls from a consumer, and has the consumer made anew after any trouble.
type inlet struct {
	*link
	create     func(context.Context) (jetstream.Consumer, error)
	consumer   jetstream.Consumer
	reconnects uint64
}

// pullWait is how long one pull waits for a message.
const pullWait = 250 * time.Millisecond

// next returns a message, or nil. Then idle says whether that is because there is none.
func (in *inlet) next(ctx context.Context) (msg jetstream.Msg, idle bool) {
	if !in.conn.IsConnected() {
		pause(ctx, retryPause)
		return nil, false
	}
	var err error
	if now := in.conn.Stats().Reconnects; in.consumer == nil || now != in.reconnects {
		in.reconnects = now
		in.consumer, err = in.create(ctx)
	}
	if err == nil {
		if msg, err = in.consumer.Next(jetstream.FetchMaxWait(pullWait)); err == nil || errors.Is(err, nats.ErrTimeout) {
			return msg, err != nil
		}
	}
	if in.consumer = nil; pause(ctx, retryPause) {
		in.Logger.Debug("cannot pull", "cause", err)
	}
	return nil, false
}
