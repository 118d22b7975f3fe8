//! The fields through which code assigns, such as `b` in `a.b[i].c = 1`.

use rhai::{AST, ASTFlags, ASTNode, Expr, Position, Stmt};

pub fn assigned_fields(ast: &AST) -> Vec<Position> {
    let mut fields = vec![];
    ast.walk(&mut |path| {
        if let Some(ASTNode::Stmt(Stmt::Assignment(assignment))) = path.last() {
            let mut rest = &assignment.1.lhs;
            while let Expr::Dot(link, flags, sign) | Expr::Index(link, flags, sign) = rest {
                // Rhai fetches a field at the place of the sign before it, or of the index.
                fields.push(*sign);
                fields.extend(matches!(link.lhs, Expr::StringConstant(..)).then(|| link.lhs.position()));
                // What follows is then the index, and no further link of the chain.
                if flags.contains(ASTFlags::BREAK) {
                    break;
                }
                rest = &link.rhs;
            }
        }
        true
    });
    fields
}
