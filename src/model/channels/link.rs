//! Finds the routes of a model whose declarations are complete, and files them for a quick look-up.

use super::tables::{Channels, Listener, Route, RouteId};
use crate::error::{Error, error};
use crate::expression::{Compiler, Tree};
use crate::limits;
use crate::memory::{Groups, List, OutOfMemory, Span};
use crate::model::data::Model;
use crate::model::survey::Survey;

impl<'m> Model<'m> {
    /// Links the channels, if there are any, and adds to `survey` what they do with clocks and ints.
    pub(in crate::model) fn link_channels(
        &mut self,
        tree: &Tree<'m>,
        mut survey: Survey<'m>,
    ) -> Result<Survey<'m>, Error> {
        let Some(mut channels) = self.channels.take() else { return Ok(survey) };
        let mut compiler = Compiler::new(tree, &mut self.code);
        for port in channels.ports.iter_mut().flatten().filter(|port| port.fixed.is_none()) {
            compiler.append_value(port.index)?;
            port.code = compiler.finish();
        }
        drop(compiler);
        channels.find_routes(self)?;
        let leads = |route: &Route| route.port.is_none_or(|port| port.sends);
        channels.leading = channels.by_source(self, &leads)?;
        channels.urgent =
            channels.by_source(self, &|route| leads(route) && channels.is_urgent(route))?;
        channels.file_listeners(self)?;
        channels.amend(self, tree, &mut survey)?;
        self.channels = Some(channels);
        Ok(survey)
    }
}

impl<'m> Channels<'m> {
    /// Follows each edge out of a location through the branchpoints after it, in every way.
    fn find_routes(&mut self, model: &Model<'m>) -> Result<(), Error> {
        self.check_branchpoints(model)?;
        let (memory, edges) = (model.memory(), &model.edges);
        let by_source = |edge: usize| (edges[edge].source, edge as u32);
        let outgoing = Groups::new(memory, model.locations.len(), edges.len(), &by_source)?;
        // The edges still to follow, each with the length of the path before it.
        let (mut pending, mut path) = (List::new(memory), List::new(memory));
        let mut branch_steps = 0;
        for (first, id) in edges.iter().zip(0..) {
            if self.is_branchpoint(first.source) {
                continue;
            }
            pending.push((id, 0))?;
            while let Some((edge, before)) = pending.pop() {
                path.truncate(before);
                path.push(edge)?;
                let target = edges[edge as usize].target;
                if !self.is_branchpoint(target) {
                    self.add_route(model, &path)?;
                    continue;
                }
                if path.iter().any(|&earlier| edges[earlier as usize].source == target) {
                    let edge = model.edge_info(edge);
                    let error = error!(Unsupported, "edge {edge} closes a cycle of branchpoints");
                    return Err(error.at(edge.line, 0));
                }
                branch_steps += (path.len() + 1) * outgoing.of(target).len();
                if branch_steps > limits::BRANCH_STEPS {
                    let most = limits::BRANCH_STEPS;
                    let error =
                        error!(Limit, "the ways through branchpoints have more than {most} edges");
                    return Err(error.at(first.line, 0));
                }
                for &next in outgoing.of(target).iter().rev() {
                    pending.push((next, path.len()))?;
                }
            }
        }
        Ok(())
    }

    fn check_branchpoints(&self, model: &Model<'_>) -> Result<(), Error> {
        for (location, id) in model.locations.iter().zip(0..) {
            if location.initial && self.is_branchpoint(id) {
                let name = model.location_info(id).process_name;
                return Err(error!(Invalid, "{name} starts in a branchpoint").at(location.line, 0));
            }
        }
        Ok(())
    }

    fn add_route(&mut self, model: &Model<'_>, path: &[u32]) -> Result<(), Error> {
        let mut synchronising = path.iter().filter_map(|&edge| Some((edge, self.port(edge)?)));
        let port = synchronising.next().map(|(_, port)| port);
        if let Some((second, _)) = synchronising.next() {
            let edge = model.edge_info(second);
            let error = error!(
                Invalid,
                "edge {edge} has a channel, and so has the way into its branchpoint"
            );
            return Err(error.at(edge.line, 0));
        }
        let source = &model.locations[model.edges[path[0] as usize].source as usize];
        let route = Route {
            process: source.process,
            committed: source.committed,
            edges: self.route_edges.extend(path)?,
            port,
        };
        Ok(self.routes.push(route)?)
    }

    /// Whether the update of `edge` is sure to be the first of its transition. Before a branchpoint
    /// it is not: the route may receive after it.
    pub(in crate::model) fn runs_first(&self, model: &Model<'_>, edge: u32) -> bool {
        let own = &model.edges[edge as usize];
        let is_plain = !self.is_branchpoint(own.source) && !self.is_branchpoint(own.target);
        is_plain && self.port(edge).is_none_or(|port| port.sends)
    }

    fn source_of(&self, model: &Model<'_>, route: &Route) -> u32 {
        model.edges[self.edges_of(route)[0] as usize].source
    }

    /// The `wanted` routes, by the location that they leave.
    fn by_source(
        &self,
        model: &Model<'m>,
        wanted: &dyn Fn(&Route) -> bool,
    ) -> Result<Groups<'m>, OutOfMemory> {
        let mut pairs = List::new(model.memory());
        for (route, id) in self.routes.iter().zip(0..).filter(|(route, _)| wanted(route)) {
            pairs.push((self.source_of(model, route), id))?;
        }
        Groups::new(model.memory(), model.locations.len(), pairs.len(), &|at| pairs[at])
    }

    fn file_listeners(&mut self, model: &Model<'_>) -> Result<(), OutOfMemory> {
        let mut filed = List::new(model.memory());
        for (route, id) in self.routes.iter().zip(0..) {
            if let Some(port) = route.port.filter(|port| !port.sends) {
                let key = self.key(port.array, port.fixed);
                filed.push(([key, route.process, self.source_of(model, route)], RouteId(id)))?;
            }
        }
        filed.sort_unstable();
        for run in filed.chunk_by(|a, b| a.0 == b.0) {
            let [key, process, location] = run[0].0;
            self.listener_starts.grow_to(key as usize + 1, self.listeners.count())?;
            let start = self.receiving.count();
            run.iter().try_for_each(|&(_, route)| self.receiving.push(route))?;
            let routes = Span { start, end: self.receiving.count() };
            let committed = model.locations[location as usize].committed;
            self.listeners.push(Listener { process, location, committed, routes })?;
        }
        let keys = self.count as usize + self.arrays.len();
        self.listener_starts.grow_to(keys + 1, self.listeners.count())
    }
}
