package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	display "wproof/internal/job/progress"
	"wproof/internal/job/slurm"
	"wproof/internal/job/workdir"
	"wproof/internal/present/report"
)

func workCommands() []*cli.Command {
	return []*cli.Command{{
		Name:        "status",
		Usage:       "show what is done and what is left in a work directory",
		ArgsUsage:   "DIR",
		Description: "Verifies every saved file and changes nothing, so it is safe during a run.",
		Flags:       []cli.Flag{switchFlag("json", "print one JSON object")},
		Action:      runStatus,
	}, {
		Name:      jobCommand,
		Usage:     "do one Slurm job's part of a run",
		ArgsUsage: "DIR",
		Hidden:    true,
		Action:    runJob,
	}}
}

// A statusReport is the answer of the status command, in the form of its JSON.
type statusReport struct {
	State     string            `json:"state"`
	Run       map[string]string `json:"run"`
	Phases    []fraction        `json:"phases"`
	Units     []fraction        `json:"units"`
	Results   int               `json:"results"`
	Snapshots int               `json:"snapshots"`
	Bytes     int64             `json:"bytes"`
	LastSave  time.Time         `json:"last_save,omitzero"`
	Damaged   []string          `json:"damaged,omitempty"`
	JobName   string            `json:"job_name,omitempty"`
	Jobs      map[string]int    `json:"jobs,omitempty"`    // by state
	Reasons   []string          `json:"reasons,omitempty"` // why jobs are pending
	Failure   string            `json:"failure,omitempty"`
}

// A fraction says how much of a phase, or of a set of units, is done.
type fraction struct {
	Name  string `json:"name"`
	Done  int64  `json:"done"`
	Total int64  `json:"total"`
}

func runStatus(c *cli.Context) error {
	saved, err := workdir.Survey(c.Args().First())
	if err != nil {
		return err
	}
	cluster, err := slurm.Survey(c.Context, c.Args().First())
	if err != nil && !saved.Finished {
		note(c, "wproof: the run's jobs are not shown: %v", err)
	}
	s := newStatusReport(saved, cluster)
	if c.Bool("json") {
		return json.NewEncoder(os.Stdout).Encode(s)
	}
	_, err = os.Stdout.WriteString(s.text())
	return err
}

func newStatusReport(saved *workdir.Status, cluster *slurm.Status) *statusReport {
	s := &statusReport{
		State: "stopped", Run: saved.Identity, Phases: []fraction{}, Units: []fraction{}, Jobs: map[string]int{},
		Results: saved.Results, Snapshots: saved.Snapshots, Bytes: saved.Bytes, LastSave: saved.LastSave, Damaged: saved.Damaged,
	}
	for _, p := range saved.Phases {
		s.Phases = append(s.Phases, fraction(p))
	}
	for _, u := range saved.Spreads {
		s.Units = append(s.Units, fraction{u.Name, int64(u.Done), int64(u.Units)})
	}
	if cluster != nil {
		s.JobName, s.Reasons, s.Failure = cluster.Name, cluster.Reasons, worded(cluster.Failure)
		if p := cluster.Phase; p.Total > 0 {
			s.Phases = append(slices.DeleteFunc(s.Phases, func(q fraction) bool { return q.Name == p.Name }), fraction(p))
		}
		for _, job := range cluster.Jobs {
			s.Jobs[strings.ToLower(job.State)]++
		}
	}
	switch {
	case saved.Finished:
		s.State, s.Failure = "finished", ""
	case saved.InUse || len(s.Jobs) > 0:
		s.State = "running"
	}
	return s
}

func (s *statusReport) text() string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-9s%s\n", label, report.Clean(fmt.Sprintf(format, args...)))
	}
	line("state", "%s%s", s.State, map[string]string{
		"finished": "; the same command writes the proof",
		"stopped":  "; the same command resumes",
	}[s.State])
	line("matrix", "%s", s.Run["matrix"])
	var flags []string
	for _, name := range slices.Sorted(maps.Keys(s.Run)) {
		if name != "matrix" {
			flags = append(flags, fmt.Sprintf("--%s=%s", name, s.Run[name]))
		}
	}
	line("flags", "%s", strings.Join(flags, " "))
	saved := fmt.Sprintf("%s, %s, %s bytes", report.Plural(s.Results, "result"), report.Plural(s.Snapshots, "snapshot"), report.Count(s.Bytes))
	if !s.LastSave.IsZero() {
		saved += "; last " + display.Duration(time.Since(s.LastSave)) + " ago"
	}
	line("saved", "%s", saved)
	for _, p := range s.Phases {
		switch {
		case s.State == "finished" || p.Total > 0 && p.Done >= p.Total:
			line("phase", "%s: done", p.Name)
		case p.Total > 0:
			line("phase", "%s: %s", p.Name, display.Percent(p.Done, p.Total))
		default:
			line("phase", "%s: begun", p.Name)
		}
	}
	for _, u := range s.Units {
		if s.State != "finished" {
			line("units", "%s: %d of %d done, %d left", u.Name, u.Done, u.Total, u.Total-u.Done)
		}
	}
	for _, state := range slices.Sorted(maps.Keys(s.Jobs)) {
		line("jobs", "%d %s, named %s", s.Jobs[state], state, s.JobName)
	}
	for _, reason := range s.Reasons {
		line("waiting", "%s", reason)
	}
	if s.Failure != "" {
		line("failure", "%s", s.Failure)
	}
	for _, file := range s.Damaged {
		line("damaged", "%s", file)
	}
	return b.String()
}
