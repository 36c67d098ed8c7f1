//! Deciding where each variable lives, in the same pass that writes the code.
//!
//! A closure copies the variables that its body uses, so it keeps nothing else alive. A variable
//! that is bound several functions further out is copied through each closure in between. That is
//! quadratic for `\x₁. … \xₙ. x₁ … xₙ`, so such copies are rationed. Once they are used up, the
//! closures in between point to the ones that made them, and the variable is found along those links.

use super::code::{Instruction, Layout, Place};

/// The variables and the functions around the term that is being compiled.
pub(super) struct Scope {
    /// By level.
    variables: Vec<Variable>,
    /// From the outside in. The first is the program itself.
    functions: Vec<OpenFunction>,
    copies_left: u32,
}

#[derive(Clone, Copy)]
struct Variable {
    /// The innermost function that binds it or has captured it.
    holder: u32,
    /// Where that function finds it.
    place: Place,
}

struct OpenFunction {
    level: u32,
    /// For each slot, the variable's level and its place in the function around this one.
    captures: Vec<(u32, Place)>,
    /// The outermost function whose closure is read from within this one.
    reaches: u32,
}

impl Scope {
    pub fn new(copies: u32) -> Self {
        let mut scope = Self {
            variables: Vec::new(),
            functions: Vec::new(),
            copies_left: copies,
        };
        scope.open_function();
        scope
    }

    pub fn bind(&mut self, place: Place) {
        let holder = self.innermost();
        self.variables.push(Variable { holder, place });
    }

    pub fn unbind(&mut self) {
        self.variables.pop();
    }

    pub fn open_function(&mut self) {
        self.functions.push(OpenFunction {
            level: self.variables.len() as u32,
            captures: Vec::new(),
            reaches: self.functions.len() as u32,
        });
    }

    /// Ends the innermost function, and the scope of its parameters.
    pub fn close_function(&mut self) -> Layout {
        let function = self.functions.pop().expect("a function is open");
        let holder = self.innermost();
        let around = &mut self.functions[holder as usize];
        around.reaches = around.reaches.min(function.reaches);
        self.variables.truncate(function.level as usize);
        for &(level, place) in &function.captures {
            self.variables[level as usize] = Variable { holder, place };
        }
        let levels = function.captures.iter().map(|&(level, _)| level);
        let mut slots: Box<[_]> = levels.zip(0..).collect();
        slots.sort_unstable();
        Layout {
            level: function.level,
            captures: function.captures.iter().map(|&(_, place)| place).collect(),
            slots,
            linked: function.reaches <= holder,
        }
    }

    /// The place of a variable that the innermost function already has.
    pub fn at_hand(&self, index: u32) -> Option<Place> {
        let variable = self.variables[self.level(index)?];
        (variable.holder == self.innermost()).then_some(variable.place)
    }

    /// The instruction that loads a variable, if it is bound. Captures it where need be.
    pub fn load(&mut self, index: u32) -> Option<Instruction> {
        let (level, innermost) = (self.level(index)?, self.innermost());
        let variable = &mut self.variables[level];
        while variable.holder < innermost {
            // A frame does not outlast its call, so the first copy out of one is always made.
            if let Place::Captured(slot) = variable.place {
                if self.copies_left == 0 {
                    let reaches = &mut self.functions[innermost as usize].reaches;
                    *reaches = variable.holder.min(*reaches);
                    let link = innermost - variable.holder - 1;
                    return Some(Instruction::Linked { link, slot });
                }
                self.copies_left -= 1;
            }
            variable.holder += 1;
            let captures = &mut self.functions[variable.holder as usize].captures;
            captures.push((level as u32, variable.place));
            variable.place = Place::Captured(captures.len() as u32 - 1);
        }
        Some(match variable.place {
            Place::Local(slot) => Instruction::Local(slot),
            Place::Captured(slot) => Instruction::Captured(slot),
            Place::Itself => Instruction::Itself,
        })
    }

    fn level(&self, index: u32) -> Option<usize> {
        let outside = self.variables.len().checked_sub(index as usize)?;
        outside.checked_sub(1)
    }

    fn innermost(&self) -> u32 {
        self.functions.len() as u32 - 1
    }
}
