#include "system.h"

#include "channel.h"

#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define BUFFER_BYTES 4096u
#define MILLISECONDS_BETWEEN_LOOKS 50 /* at whether the child has ended without connecting */

struct pim_channel {
    int socket;
    pim_child_t child;
    struct sigaction on_interrupt; /* what Ctrl-C did before */
    size_t next, end;              /* the bytes of `buffer` that are yet to be taken */
    unsigned char buffer[BUFFER_BYTES];
};

/* Other children must not inherit a socket, or they would keep it open. */
static int not_inherited(int descriptor)
{
    (void)fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    return descriptor;
}

static bool is_readable(int descriptor, int milliseconds)
{
    struct pollfd wish = {.fd = descriptor, .events = POLLIN};
    return poll(&wish, 1, milliseconds) > 0;
}

/* Gives the listening socket, or -1. */
static int listen_at(const char *path, pim_error_t *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path) {
        pim_set_error(error, "%s is too long a name for a socket; set TMPDIR to a shorter one",
                      path);
        return -1;
    }
    memcpy(address.sun_path, path, strlen(path));
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    if (listener >= 0 && bind(listener, (struct sockaddr *)&address, sizeof address) == 0 &&
        listen(listener, 1) == 0) {
        return not_inherited(listener);
    }
    pim_set_error(error, "cannot make the socket %s: %s", path, strerror(errno));
    if (listener >= 0) {
        (void)close(listener);
    }
    return -1;
}

/* Gives the connected socket, or -1 if the child has ended. */
static int await_connection(int listener, pim_child_t child)
{
    while (!pim_child_has_ended(child)) {
        int connected =
            is_readable(listener, MILLISECONDS_BETWEEN_LOOKS) ? accept(listener, NULL, NULL) : -1;
        if (connected >= 0) {
            return not_inherited(connected);
        }
    }
    return -1;
}

pim_channel_t *pim_channel_open(const char *path, const pim_words_t *command, pim_error_t *error)
{
    int listener = listen_at(path, error);
    if (listener < 0) {
        return NULL;
    }
    pim_child_t child;
    int connected = -1;
    if (pim_child_start(&child, command, error) &&
        (connected = await_connection(listener, child)) < 0) {
        pim_set_error(error, "it ended without connecting");
    }
    (void)close(listener);
    if (connected < 0) {
        return NULL;
    }
    pim_channel_t *channel = pim_zalloc(1, sizeof *channel);
    channel->socket = connected;
    channel->child = child;
    struct sigaction ignore = {0};
    ignore.sa_handler = SIG_IGN;
    (void)sigaction(SIGINT, &ignore, &channel->on_interrupt);
    return channel;
}

bool pim_channel_close(pim_channel_t *channel)
{
    (void)close(channel->socket);
    bool ok = pim_child_await(channel->child);
    (void)sigaction(SIGINT, &channel->on_interrupt, NULL);
    free(channel);
    return ok;
}

int pim_channel_get(pim_channel_t *channel)
{
    while (channel->next == channel->end) {
        ssize_t bytes = recv(channel->socket, channel->buffer, sizeof channel->buffer, 0);
        if (bytes > 0) {
            channel->next = 0;
            channel->end = (size_t)bytes;
        } else if (bytes == 0 || errno != EINTR) {
            return EOF;
        }
    }
    return channel->buffer[channel->next++];
}

bool pim_channel_has_input(const pim_channel_t *channel)
{
    return channel->next != channel->end || is_readable(channel->socket, 0);
}

void pim_channel_put(pim_channel_t *channel, const char *text)
{
    while (*text != '\0') {
        ssize_t bytes = send(channel->socket, text, strlen(text), MSG_NOSIGNAL);
        if (bytes >= 0) {
            text += bytes;
        } else if (errno != EINTR) {
            return;
        }
    }
}
