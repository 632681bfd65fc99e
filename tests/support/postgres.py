"""A throw-away PostgreSQL cluster, reached through a socket in its own folder."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg

UNPRIVILEGED = 65534
QUICK_AND_UNSAFE = "-c fsync=off -c synchronous_commit=off -c full_page_writes=off -c autovacuum=off"


def binaries():
    found = shutil.which("initdb") or max(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None)
    return Path(found).resolve().parent if found else None


class Cluster:
    _restorer = None

    def __init__(self, options=QUICK_AND_UNSAFE, following=None, folder=None):
        """Given a cluster to follow, this one is its streaming replica. A folder may hold one made earlier."""
        self.folder = folder or Path(tempfile.mkdtemp(prefix="ils-pg-"))
        self.folder.mkdir(exist_ok=True)
        self._options = f"-k {self.folder} -c listen_addresses='' {options}"
        self._as_user = []
        if os.geteuid() == 0:  # initdb refuses root
            os.chown(self.folder, UNPRIVILEGED, UNPRIVILEGED)
            self._as_user = [
                "setpriv",
                f"--reuid={UNPRIVILEGED}",
                f"--regid={UNPRIVILEGED}",
                "--clear-groups",
            ]
        if following:
            self._run("pg_basebackup", "-d", following.url("postgres"), "-R", "--checkpoint=fast", "--no-sync")
        elif not (self.folder / "data").exists():
            self._run("initdb", "-U", "ils", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync")
        self.start()

    def _run(self, program, *words):
        command = [*self._as_user, binaries() / program, "-D", self.folder / "data", *words]
        subprocess.run(command, check=True, capture_output=True, cwd=self.folder)

    def start(self):
        self._run("pg_ctl", "-w", "-l", self.folder / "log", "-o", self._options, "start")

    def stop(self):
        if self._restorer:
            self._restorer.close()
        self._run("pg_ctl", "-w", "-m", "immediate", "stop")

    def remove(self):
        if (self.folder / "data" / "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def url(self, database):
        return f"postgresql://ils@/{database}?host={self.folder}"

    def sql(self, database, statement):
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def create(self, database):
        self.sql("postgres", f"DROP DATABASE IF EXISTS {database} WITH (FORCE)")
        self.sql("postgres", f"CREATE DATABASE {database}")
        return self.url(database)

    def remember(self, database):
        """Make a procedure that puts the rows back as they are now, ten times faster than copying a template."""
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            steps = ["SET LOCAL session_replication_role = replica"]
            connection.execute("CREATE SCHEMA seed")
            for (table,) in connection.execute(
                "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
            ).fetchall():
                steps.append(f'DELETE FROM public."{table}"')
                if connection.execute(f'SELECT 1 FROM public."{table}"').fetchone():
                    connection.execute(f'CREATE TABLE seed."{table}" AS TABLE public."{table}"')
                    steps.append(f'INSERT INTO public."{table}" TABLE seed."{table}"')
            for name, last in connection.execute("SELECT sequencename, last_value FROM pg_sequences").fetchall():
                steps.append(f"PERFORM setval('{name}', {last or 1}, {last is not None})")
            connection.execute(f"CREATE PROCEDURE seed.restore() LANGUAGE plpgsql AS $$BEGIN {'; '.join(steps)}; END$$")

    def restore(self, database):
        """On a connection that is kept, since planning the procedure costs far more than running it."""
        if self._restorer is None or self._restorer.closed:
            self._restorer = psycopg.connect(self.url(database), autocommit=True)
        self._restorer.execute("CALL seed.restore()")
        return self.url(database)
